//! Writes the pure core of a module as IDL, for the outputs that have no Racket to lean on.
//!
//! A symbol becomes a string, a list is made of `Cons` and `Nil`, and a hash of `Entry` and `Empty`.
//! `library.idl` has the functions on those. Any other form is refused.

mod patterns;
mod terms;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::Survey;
use super::ast::{Ast, BinderId, Declarations, LambdaId};
use crate::ir::{Keyword, Prim};
use crate::source::{Diagnostic, Span};
use crate::support::{IdSet, camel};
use crate::syntax::{NodeId, write_symbol};

const LIBRARY: &str = include_str!("library.idl");

pub(crate) struct Translation {
    pub text: String,
    /// The function that `main` calls, and those that hold the evaluator.
    pub entry: String,
    pub evaluators: Vec<String>,
}

struct Writer<'a> {
    ast: &'a Ast,
    declarations: Declarations,
    names: FxHashMap<BinderId, String>,
    /// The tag of each record in use, and the lines of the library that are.
    tags: IndexMap<String, String>,
    library: IndexSet<&'static str>,
    /// `eq?` may meet two empty lists, which as records are not one.
    has_lists: bool,
    /// Where a symbol, and a string, is first used as data.
    texts: [Option<NodeId>; 2],
    /// What cannot be expressed, and where.
    refusals: Vec<(Span, String)>,
}

/// `output` is the name of what the IDL is for.
pub(crate) fn translate(
    ast: &Ast,
    survey: &Survey,
    output: &str,
) -> Result<Translation, Diagnostic> {
    let (names, tags, library, texts, refusals) = Default::default();
    let mut writer = Writer {
        ast,
        declarations: Declarations::new(ast),
        names,
        tags,
        library,
        has_lists: false,
        texts,
        refusals,
    };
    let inner = ast.named_from(survey.holders.iter().copied());
    let rank = |&(binder, lambda): &(BinderId, LambdaId)| {
        (inner.contains(binder), ast.lambdas[lambda].formals.params.len())
    };
    let entries = ast.definitions().into_keys().filter(|&binder| survey.entries.contains(binder));
    let entries =
        entries.filter(|&binder| !inner.contains(binder) || survey.holders.contains(&binder));
    let functions = entries.filter_map(|binder| Some((binder, ast.known(binder)?)));
    let Some((entry, lambda)) = functions.filter(|function| rank(function).1 > 0).min_by_key(rank)
    else {
        return Err(Diagnostic::error(format!(
            "`--emit {output}` needs a function that starts the evaluator"
        ))
        .with_help("define one, such as `(define (run term) ...)`"));
    };
    let named = ast.named_from([entry]);
    let mut definitions = writer.definitions(&named);
    if writer.library.iter().any(|line| line.contains("{Nil}")) {
        writer.has_lists = true;
        definitions = writer.definitions(&named);
    }
    let params = writer.parameters(lambda);
    definitions += &format!("(def main ({params}) ({} {params}))\n", writer.name(entry));
    if let [Some(symbol), Some(string)] = writer.texts {
        writer.refuse(symbol.max(string), "symbols and strings side by side");
    }
    if let Some((span, what)) = writer.refusals.iter().min_by_key(|refusal| refusal.0.start()) {
        return Err(Diagnostic::error(format!("`--emit {output}` cannot express {what}"))
            .at(*span, "")
            .with_note("it takes pure functions on integers, booleans, symbols, lists, immutable hashes and records")
            .with_help("write this with those, or choose `racket`, `latex`, `markdown` or `dot`, which take any code"));
    }
    let spelling =
        |binder| writer.names.get(&binder).map_or(ast.name(binder), String::as_str).to_string();
    let evaluators = survey
        .holders
        .iter()
        .copied()
        .filter(|&binder| named.contains(binder))
        .map(spelling)
        .collect();
    Ok(Translation {
        text: writer.data() + &definitions,
        entry: ast.name(entry).into(),
        evaluators,
    })
}

impl Writer<'_> {
    /// Gives a stand-in, so that an earlier place may still be found.
    fn refuse(&mut self, node: NodeId, what: &str) -> String {
        self.refusals.push((self.ast.nodes[node].place, what.into()));
        "_".into()
    }

    /// Names a form by what the user wrote at its place.
    fn refuse_form(&mut self, node: NodeId) -> String {
        let nodes = &self.ast.nodes;
        let text = nodes.files.values().next().map_or("", |file| file.slice(nodes[node].place));
        let word = text
            .trim_start_matches(['(', '[', '{'])
            .split(|c: char| c.is_whitespace() || ")]}".contains(c))
            .next();
        self.refuse(node, &format!("`{}`", word.unwrap_or(text)))
    }

    /// As the user spells it, unless IDL would read that as something else.
    fn name(&mut self, binder: BinderId) -> String {
        let (ast, name) = (self.ast, self.ast.name(binder));
        let is_reserved = matches!(name, "main" | "same?")
            || name.starts_with("def")
            || Keyword::ALL.iter().any(|keyword| keyword.name() == name)
            || ast.binders[binder].is_global && Prim::ALL.iter().any(|prim| prim.name() == name);
        if is_reserved
            || !ast.is_users(binder)
            || name.starts_with(|c: char| c.is_ascii_uppercase())
        {
            self.rename(binder);
        }
        write_symbol(self.names.get(&binder).map_or(name, String::as_str)).into()
    }

    /// Gives it a name that nothing else has.
    fn rename(&mut self, binder: BinderId) {
        let mut name = self.ast.name(binder).to_ascii_lowercase() + "*";
        while self.ast.nodes.find(&name).is_some()
            || self.names.values().any(|other| *other == name)
        {
            name.push('*');
        }
        self.names.entry(binder).or_insert(name);
    }

    fn tag(&mut self, record: &str) -> String {
        if let Some(option) = self.declarations.records.get(record).and_then(|own| own.behaviour) {
            self.refuse_form(option);
        }
        let mut tag = camel(record);
        let is_taken = |tag: &String| {
            ["Nil", "Cons", "List", "Empty", "Entry", "Hash", "Any", "Integer", "String", "Boolean"]
                .contains(&&**tag)
                || self.tags.values().any(|other| other == tag)
        };
        while is_taken(&tag) {
            tag.push('*');
        }
        self.tags.entry(record.into()).or_insert(tag).clone()
    }

    /// Uses the line of the library that starts so, and all that it needs.
    fn need(&mut self, start: &str) -> Option<&'static str> {
        let line = LIBRARY.lines().find(|line| line.starts_with(start))?;
        for ty in LIBRARY.lines().filter(|other| other.starts_with("(def-data")) {
            let mut tags = ty.split('{').skip(1).filter_map(|rest| rest.split([' ', '}']).next());
            self.library.extend(tags.any(|tag| line.contains(&format!("{{{tag}"))).then_some(ty));
        }
        if line.contains("(same? ") {
            self.need("(def same? ");
        }
        self.library.insert(line);
        Some(line)
    }

    fn data(&self) -> String {
        let mut text = String::new();
        for (record, tag) in &self.tags {
            let mut fields: Vec<String> = vec![];
            for (name, _) in &self.declarations.records[record].fields {
                let mut name = name.to_ascii_lowercase();
                while fields.contains(&name) {
                    name.push('*');
                }
                fields.push(name);
            }
            let fields: Vec<_> = fields.iter().map(|name| write_symbol(name)).collect();
            text += &format!("(def-struct {{{tag} {}}})\n", fields.join(" "));
        }
        self.library.iter().fold(text, |text, line| text + line + "\n")
    }

    fn parameters(&mut self, id: LambdaId) -> String {
        let lambda = &self.ast.lambdas[id];
        if !lambda.formals.is_simple() || lambda.contract.is_some() {
            return self.refuse(lambda.node, "optional, keyword or rest parameters, or a contract");
        }
        lambda.formals.binders().map(|binder| self.name(binder)).collect::<Vec<_>>().join(" ")
    }

    /// A constant becomes a function of no parameters.
    fn definitions(&mut self, named: &IdSet<BinderId>) -> String {
        let (ast, mut text) = (self.ast, String::new());
        for (binder, value) in ast.definitions().into_iter().filter(|entry| named.contains(entry.0))
        {
            let (name, lambda) = (self.name(binder), ast.known(binder));
            let params = lambda.map(|lambda| self.parameters(lambda)).unwrap_or_default();
            let body = lambda.and_then(|lambda| ast.lambdas[lambda].body).unwrap_or(value);
            text += &format!("(def {name} ({params}) {})\n", self.body(body));
        }
        text
    }
}
