//! Rewrites the relative paths of a file that goes to another folder.

use crate::source::{Diagnostic, Span};
use crate::syntax::{Envelope, Form, Tree, ordinary_racket, write_string};

/// How Racket finds the file that a relative path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookup {
    /// Code that is required or included, from the folder of the module.
    Code,
    /// As `path-up` does: from that folder, or the nearest above it that has the file.
    Upward,
    /// Any file or folder, from the folder of the module. It need not exist.
    Place,
}

/// The text with its paths replaced, and a warning for each that cannot be. `new_path` gives the
/// replacement for a path, if it needs one.
pub(crate) fn relocate(
    text: &str,
    new_path: &mut dyn FnMut(&str, Lookup) -> Option<String>,
) -> (String, Vec<Diagnostic>) {
    let mut mover = Mover { new_path, edits: vec![], warnings: vec![] };
    let trees = match ordinary_racket(text) {
        Some(_) => vec![Tree::new(text, Span::new(0, text.len()))],
        None => Envelope::find(text).iter().flat_map(|envelope| envelope.trees(text)).collect(),
    };
    for tree in trees {
        for words in tree.top_level().windows(3) {
            if words[0].text() == "#lang" && matches!(words[1].text(), "s-exp" | "reader") {
                mover.module_path(words[2], Lookup::Code);
            }
        }
        for (head, operands) in tree.all().filter_map(Form::call) {
            mover.form(head, &operands);
        }
    }
    mover.edits.sort();
    let (mut out, mut at) = (String::with_capacity(text.len()), 0);
    for (span, replacement) in mover.edits {
        if span.start() >= at {
            out += &text[at..span.start()];
            out += &replacement;
            at = span.end();
        }
    }
    (out + &text[at..], mover.warnings)
}

struct Mover<'a> {
    new_path: &'a mut dyn FnMut(&str, Lookup) -> Option<String>,
    edits: Vec<(Span, String)>,
    warnings: Vec<Diagnostic>,
}

impl Mover<'_> {
    /// Finds the paths among the operands of any form.
    fn form(&mut self, head: &str, operands: &[Form]) {
        match (head, operands) {
            ("require" | "local-require" | "#%require" | "reprovide" | "all-from-out", _) => {
                self.specs(operands)
            }
            ("lazy-require", _) => {
                for clause in operands {
                    self.specs(clause.items().get(..1).unwrap_or_default());
                }
            }
            ("include" | "include/reader" | "require/expose" | "require/typed", [path, ..])
            | (
                "module"
                | "module*"
                | "define-runtime-module-path"
                | "define-runtime-module-path-index",
                [_, path, ..],
            ) => self.specs(&[*path]),
            ("define-runtime-path", [_, path]) => self.place(*path),
            ("define-runtime-paths" | "define-runtime-path-list", [_, path])
            | ("include-at/relative-to" | "include-at/relative-to/reader", [_, _, path, ..]) => {
                self.warn(*path)
            }
            _ => {}
        }
    }

    /// What may stand in a `require`.
    fn specs(&mut self, specs: &[Form]) {
        let mut pending = specs.to_vec();
        while let Some(spec) = pending.pop() {
            let Some((head, operands)) = spec.call() else {
                self.module_path(spec, Lookup::Code);
                continue;
            };
            match (head, &operands[..]) {
                ("file" | "submod", _) => self.module_path(spec, Lookup::Code),
                ("lib" | "planet" | "quote", _) => {}
                ("relative-in", [base, ..]) => self.module_path(*base, Lookup::Place),
                ("path-up", _) => self.several(
                    spec,
                    operands.iter().map(|path| path.string().map(String::from)).collect(),
                    Lookup::Upward,
                ),
                ("multi-in", _) => self.several(spec, combinations(&operands), Lookup::Code),
                ("filtered-in" | "matching-identifiers-in", [_, inner]) => pending.push(*inner),
                _ => pending.extend(operands),
            }
        }
    }

    fn module_path(&mut self, mut form: Form, lookup: Lookup) {
        if let Some(("submod", operands)) = form.call()
            && let Some(&root) = operands.first()
        {
            form = root;
        }
        let path = match form.call() {
            Some(("file", operands)) => operands.first().and_then(|path| path.string()),
            _ => form.string().filter(|path| path != "." && path != ".."),
        };
        if let Some(path) = path.and_then(|path| (self.new_path)(&path, lookup)) {
            self.edits.push((form.span(), write_module_path(&path)));
        }
    }

    /// A form that stands for these `paths`, and cannot lead out of its folder, gives way to them.
    fn several(&mut self, form: Form, paths: Option<Vec<String>>, lookup: Lookup) {
        let (mut specs, mut has_changed) = (vec![], false);
        for path in paths.unwrap_or_default() {
            let new = (self.new_path)(&path, lookup);
            has_changed |= new.is_some();
            specs.push(match new {
                None if lookup == Lookup::Upward => format!("(path-up {})", write_string(&path)),
                _ => write_module_path(&new.unwrap_or(path)),
            });
        }
        if has_changed {
            let all = specs.join(" ");
            self.edits.push((
                form.span(),
                if specs.len() == 1 { all } else { format!("(combine-in {all})") },
            ));
        }
    }

    /// An expression for a path.
    fn place(&mut self, mut form: Form) {
        if let Some(("build-path", operands)) = form.call()
            && let Some(&first) = operands.first()
        {
            form = first;
        }
        match form.string() {
            Some(path) => {
                let new = (self.new_path)(&path, Lookup::Place);
                self.edits.extend(new.map(|path| (form.span(), write_string(&path))));
            }
            None => self.warn(form),
        }
    }

    fn warn(&mut self, form: Form) {
        if (self.new_path)(".", Lookup::Place).is_some() {
            self.warnings.push(
                Diagnostic::warning("this path was not adjusted to the new folder")
                    .at(form.span(), "")
                    .with_help("if it is relative, adjust it by hand, or write the output beside its source"),
            );
        }
    }
}

/// The paths of a `multi-in`, unless it names collections.
fn combinations(levels: &[Form]) -> Option<Vec<String>> {
    let mut paths = vec![String::new()];
    for (i, level) in levels.iter().enumerate() {
        let choices = if level.string().is_some() { vec![*level] } else { level.items() };
        let (mut longer, slash) = (vec![], if i > 0 { "/" } else { "" });
        for path in &paths {
            for choice in &choices {
                longer.push(format!("{path}{slash}{}", choice.string()?));
            }
        }
        paths = longer;
    }
    Some(paths)
}

/// A plain string if Racket takes it so, and else `(file ...)`.
fn write_module_path(path: &str) -> String {
    let (folders, _) = path.rsplit_once('/').unwrap_or(("..", path));
    let is_plain = path.chars().all(|c| c.is_ascii_alphanumeric() || "-+_/.".contains(c))
        && folders
            .split('/')
            .all(|folder| folder == ".." || !folder.is_empty() && !folder.contains('.'));
    if is_plain { write_string(path) } else { format!("(file {})", write_string(path)) }
}
