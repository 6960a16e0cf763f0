//! `semt trace`, as text and as a page.

use crate::corpus;
use crate::support::Scratch;

const CONSTANT: &str = r#"'{App {App {Lam "x" {Lam "y" "x"}} 1} 2}'"#;
const OMEGA: &str = r#"'{App {Lam "x" {App "x" "x"}} {Lam "x" {App "x" "x"}}}'"#;

/// An example without its notation.
fn with(name: &str) -> Scratch {
    Scratch::with("p.rkt", corpus::named(name).replace(";; notation:", ";;"))
}

#[test]
fn each_step_shows_its_rule_and_is_fitted_to_the_width() {
    let scratch = with("cek");
    let (wide, narrow) = (
        scratch.sh(&format!("semt trace p.rkt {CONSTANT}")).ok(),
        scratch.sh(&format!("COLUMNS=64 semt trace p.rkt {CONSTANT}")).ok(),
    );
    assert!(!wide.contains('…') && narrow.lines().all(|line| line.chars().count() <= 64));
    insta::assert_snapshot!(format!("{wide}\n{narrow}"));
    for width in 0..30 {
        let lines = scratch.sh(&format!("semt trace p.rkt --width {width} {CONSTANT}")).ok();
        assert_eq!(lines.lines().count(), wide.lines().count());
        assert!(lines.lines().all(|line| line.chars().count() <= width.max(1)), "{lines}");
    }
}

#[test]
fn machines_by_hand_all_atomic_and_nested_runs_are_traced() {
    let traces = [
        ("krivine-machine", "'{App {Lam 0} {Lam 0}}'"),
        ("callcc", "'{CallCC {Lam {App {Var 0} {Num 2}}}}'"),
        ("atomic-reentry", "2"),
    ];
    insta::assert_snapshot!(
        traces
            .map(|(name, value)| with(name)
                .sh(&format!("semt trace p.rkt --width 100 {value}"))
                .ok())
            .join("\n")
    );
}

#[test]
fn a_trace_ends_at_its_fuel_at_an_error_or_with_its_reader() {
    let scratch = with("cek");
    let ran = scratch.sh(&format!("semt trace p.rkt --fuel 25 {OMEGA}"));
    ran.fails(1, "out of fuel after 25 steps");
    assert_eq!(ran.out.lines().count(), 25);
    let ran = scratch.sh("semt trace p.rkt '\"y\"'");
    ran.fails(1, "unbound variable");
    assert!(ran.out.lines().last().unwrap().contains("eval-String"));
    assert_eq!(
        scratch.sh(&format!("semt trace p.rkt {OMEGA} | head -n 3")).ok().lines().count(),
        3
    );
    let looping = Scratch::with(
        "p.rkt",
        "(def spin #:atomic (n) (spin n)) (def f (n) (+ 1 (spin n))) (def main (n) (f n))",
    );
    looping.sh("semt trace p.rkt --fuel 5 1").fails(1, "out of fuel");
}

#[test]
#[ignore = "needs script(1) for a terminal"]
fn lines_fit_the_terminal() {
    let scratch = with("cek");
    scratch.write("go.sh", format!("stty cols 50 rows 20; semt trace p.rkt {CONSTANT}"));
    let shown = scratch.sh("script -qc 'sh go.sh' /dev/null").ok().replace('\r', "");
    assert!(shown.contains('…') && shown.lines().all(|line| line.chars().count() <= 50), "{shown}");
    assert_eq!(shown, scratch.sh(&format!("semt trace p.rkt {CONSTANT} --width 50")).ok());
}

/// Opens the page in Chromium, runs `script` in it, and gives the lines that it says.
pub fn in_browser(scratch: &Scratch, script: &str, flags: &str) -> Vec<String> {
    let page = scratch.read("trace.html");
    assert!(!page.contains("http:") && !page.contains("https:") && !page.contains(" src="));
    let driver = format!(
        "<script>{{ const said = []; const say = (what) => said.push(encodeURIComponent(what)); const $ = (query) => document.querySelector(query);
         const press = (key) => document.dispatchEvent(new KeyboardEvent('keydown', {{ key }}));
         try {{ {script} }} catch (error) {{ say(error); }}
         document.body.textContent = 'SAID ' + said.join(' ') + ' END'; }}</script></body>"
    );
    scratch.write("driven.html", page.replace("</body>", &driver));
    let chromium = "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update \
                    --disable-sync --user-data-dir=profile $([ $(id -u) = 0 ] && echo --no-sandbox)";
    let dom = scratch
        .sh(&format!("timeout 200 {chromium} {flags} --dump-dom file://$PWD/driven.html"))
        .ok();
    let said = dom
        .split_once("SAID ")
        .and_then(|(_, rest)| rest.split_once(" END"))
        .expect("the script ran")
        .0;
    said.split(' ').map(decode).collect()
}

fn decode(encoded: &str) -> String {
    let mut parts = encoded.split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.extend(
            [u8::from_str_radix(&part[..2], 16).unwrap()].iter().chain(&part.as_bytes()[2..]),
        );
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_steps_both_ways_highlights_folds_and_has_two_themes() {
    let scratch = with("cek");
    scratch.sh(&format!("semt trace p.rkt {CONSTANT} --html -o trace.html")).ok();
    let script = "
        const now = () => say($('#position').textContent + ': ' + ($('.firing .name')?.textContent ?? $('#state').textContent));
        now(); press('ArrowRight'); press('ArrowRight'); $('#forward').click(); now();
        say([...document.querySelectorAll('.frame')].map((frame) => frame.textContent).join(' / '));
        $('.value button').click(); say($('.value').textContent); $('.value button').click(); say($('.value').textContent);
        press('ArrowLeft'); now(); press('End'); now();
        $('#slider').value = 4; $('#slider').dispatchEvent(new Event('input')); now();
        const background = () => say(getComputedStyle(document.body).backgroundColor); background(); $('#theme').click(); background();";
    let expected = [
        "step 1 of 13: main",
        "step 4 of 13: eval-Lam",
        "{App1 1 #<empty-env> ↓} / {App1 2 #<empty-env> ↓} / {Halt}",
        "{Lam …}",
        r#"{Lam "x" {Lam "y" "x"}}"#,
        "step 3 of 13: eval-App",
        "after 13 steps: result1",
        "step 5 of 13: continue-App1",
        "rgb(253, 253, 251)",
        "rgb(22, 24, 29)",
    ];
    assert_eq!(in_browser(&scratch, script, ""), expected);
    assert_eq!(
        in_browser(
            &scratch,
            "say(document.documentElement.dataset.theme)",
            "--blink-settings=preferredColorScheme=0"
        ),
        ["dark"]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_of_10_000_steps_draws_only_a_screenful() {
    let scratch = with("factorial");
    scratch
        .sh("semt trace p.rkt 1000000 --html -o trace.html")
        .fails(1, "out of fuel after 10000 steps");
    assert!(scratch.read("trace.html").len() < 1_500_000);
    let script = "press('End'); say($('.error').textContent); press('ArrowLeft'); say($('.stack > button').textContent);
                  say(document.querySelectorAll('*').length < 500); $('.stack > button').click(); say(document.querySelectorAll('.frame').length)";
    assert_eq!(
        in_browser(&scratch, script, ""),
        ["out of fuel after 10000 steps", "9974 more frames", "true", "50"]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn names_and_strings_stay_text_in_the_page() {
    let scratch = Scratch::with("p.rkt", corpus::awkward().text);
    scratch.sh(r#"semt trace p.rkt '"</script><b>bold</b><!--"' --html > trace.html"#).ok();
    let said = in_browser(
        &scratch,
        "press('ArrowRight'); say($('h2').textContent); say($('.value').textContent); say($('b'))",
        "",
    );
    assert_eq!(said, [r#"run_% # \ " </script> */ λ"#, r#""</script><b>bold</b><!--""#, "null"]);
}
