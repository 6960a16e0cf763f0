//! Runs every command on a large program, for the tests of limits and for the benchmarks.

/// A small stack and bounded memory; the time limit only stops a hang.
pub const CONFINED: &str = "ulimit -s 1024 -v 2000000; semt() { timeout 300 semt \"$@\"; }; set -e";

/// Every command takes the program in `p.rkt`, and every stage, read back, gives `value`.
/// `bash` gives the output of a command line, and panics if any part of it fails.
pub fn every_command_copes(bash: impl Fn(&str) -> String, argument: &str, value: &str) {
    let confined = |command: &str| bash(&format!("{CONFINED}; {command}"));
    assert_eq!(confined(&format!("semt run p.rkt '{argument}'")).trim(), value);
    for stage in semt::Stage::ALL {
        assert_eq!(
            confined(&format!("semt transform p.rkt --stage {stage} | semt run - '{argument}'"))
                .trim(),
            value,
            "{stage}"
        );
    }
    confined(&format!(
        "semt analyze p.rkt; semt check p.rkt --cases 3 --fuel 100000; semt trace p.rkt '{argument}' --html --fuel 100000"
    ));
    let trace = confined(&format!("semt trace p.rkt '{argument}' --width 80 | tail -n 1"));
    assert_eq!(trace.split_whitespace().collect::<Vec<_>>(), ["result", value]);
    for step in [
        "transform p.rkt --stage inline | semt reverse -",
        "reverse p.rkt",
        "rewrite lift p.rkt",
        "rewrite closures p.rkt",
        "rewrite step p.rkt",
        "rewrite church p.rkt",
    ] {
        assert_eq!(
            confined(&format!("semt {step} | semt run - '{argument}'")).trim(),
            value,
            "{step}"
        );
    }
    confined(
        "for form in latex markdown dot redex c; do semt transform p.rkt --emit $form > /dev/null; done",
    );
}
