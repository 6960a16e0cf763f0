//! Writes a module of ordinary Racket back, with its machine in place of its evaluator.
//!
//! A form that has not changed is copied, and so is all between the forms. Records are declared
//! before the first form that has changed. New functions follow the last, unless an earlier form
//! may run the machine when the module is loaded.

mod blocks;
mod layout;
mod page;
mod records;
mod terms;
mod text;
mod verify;

use std::collections::{BTreeMap, BTreeSet};

use layout::{Code, Style};
use page::Meant;
pub(crate) use page::Page;
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use verify::misbound;

use crate::ir::host::{Dialect, HostModule, Part, TopForm, Written};
use crate::ir::{Binding, Fun, FunId, FunKind, Hint, Statement, Symbols, TagId, Term, VarId};
use crate::naming::Named;
use crate::source::{Faults, Span};
use crate::syntax::{Nodes, write_symbol};

struct Printer<'a> {
    named: &'a Named,
    symbols: &'a Symbols,
    nodes: &'a Nodes,
    dialect: &'a Dialect,
    source: &'a str,
    defs: FxHashMap<FunId, &'a Fun>,
    /// The index of each generated record's family.
    families: FxHashMap<TagId, usize>,
    /// The stage is one at which control operators are still there.
    has_control: bool,
    printed: FxHashSet<Span>,
    /// The variable that each parameter of a hole stands for.
    aliases: FxHashMap<VarId, VarId>,
    faults: Faults,
    /// The names that the module may use although nothing known binds them.
    unknown: FxHashSet<String>,
    /// How each name of Racket's is spelled, and what must be required for that.
    spellings: FxHashMap<String, String>,
    imports: BTreeMap<&'static str, BTreeSet<String>>,
}

/// `has_control` before CPS.
pub(crate) fn file(named: &Named, has_control: bool) -> Page {
    let (unit, source) = (&named.unit, &named.unit.module.source);
    let Some(HostModule { nodes, forms, dialect }) = &unit.module.host else {
        return Page::of(source.text());
    };
    let families = unit.program.families.iter().enumerate();
    let mut printer = Printer {
        named,
        symbols: &unit.symbols,
        nodes,
        dialect,
        source: source.text(),
        defs: unit.program.defs.iter().map(|def| (def.id, def)).collect(),
        families: families
            .flat_map(|(i, family)| family.tags.iter().map(move |&tag| (tag, i)))
            .collect(),
        has_control,
        printed: FxHashSet::default(),
        aliases: FxHashMap::default(),
        faults: vec![],
        unknown: dialect.unknown.clone(),
        spellings: FxHashMap::default(),
        imports: BTreeMap::new(),
    };
    let mut edits = printer.edits(forms);
    edits.sort_by_key(|edit| (edit.span.start(), edit.rank));
    let text = source.text();
    let mut out = Page { faults: printer.faults, unknown: printer.unknown, ..Page::default() };
    let mut at = 0;
    for edit in edits {
        out.copy(text, Span::new(at, edit.span.start()));
        let start = out.text.len();
        edit.write(&mut out);
        out.places.push((start..out.text.len(), edit.span));
        at = edit.span.end();
        let rest = text[at..].trim_start_matches([' ', '\t']);
        if edit.rank == Rank::After
            && !edit.paragraphs.is_empty()
            && rest
                .strip_prefix('\n')
                .is_some_and(|next| next.starts_with(|c: char| !c.is_whitespace()))
        {
            out.text.push('\n');
        }
    }
    out.copy(text, Span::new(at, text.len()));
    out
}

/// Paragraphs of forms that take the place of some text, or stand between two forms.
struct Edit {
    span: Span,
    rank: Rank,
    indent: usize,
    paragraphs: Vec<Vec<Code>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    After,
    Require,
    Before,
    Instead,
}

impl Edit {
    fn write(&self, out: &mut Page) {
        let line = |out: &mut Page, blank: bool| {
            out.text += &format!("{}\n{:2$}", if blank { "\n" } else { "" }, "", self.indent)
        };
        for (i, paragraph) in
            self.paragraphs.iter().filter(|paragraph| !paragraph.is_empty()).enumerate()
        {
            for (j, form) in paragraph.iter().enumerate() {
                if i + j > 0 || self.rank <= Rank::Require {
                    line(out, j == 0 && self.rank != Rank::Require);
                }
                form.render(out);
            }
        }
        if self.rank == Rank::Before
            && self.paragraphs.iter().any(|paragraph| !paragraph.is_empty())
        {
            line(out, true);
        }
    }
}

/// The column of a byte, as an editor shows it.
fn column(text: &str, at: usize) -> usize {
    let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
    line.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}

impl<'a> Printer<'a> {
    fn edits(&mut self, forms: &[TopForm]) -> Vec<Edit> {
        let changed: Vec<usize> =
            (0..forms.len()).filter(|&i| !forms[i].parts.is_empty()).collect();
        let (Some(&first), Some(&last)) = (changed.first(), changed.last()) else { return vec![] };
        let indent = if self.source[..forms[0].span.start()].contains("(module") {
            column(self.source, forms[0].span.start())
        } else {
            0
        };
        let edit = |span, rank, paragraphs| Edit { span, rank, indent, paragraphs };
        let (mut edits, mut added) = (vec![], vec![]);
        for form in changed.iter().map(|&i| &forms[i]) {
            let mut paragraphs: Vec<Vec<Code>> =
                form.parts.iter().map(|part| vec![self.part(part)]).collect();
            let mut lifted = vec![];
            for (fun, comments) in &form.lifted {
                if !self.defs.contains_key(fun) {
                    continue;
                }
                let mut paragraph: Vec<Code> = comments
                    .iter()
                    .filter_map(|&span| self.comment(span))
                    .map(Code::comment)
                    .collect();
                paragraph.push(self.new_function(*fun));
                lifted.push(paragraph);
            }
            // A form that is run when the module is loaded needs its functions first.
            let at = if form.is_active { 0 } else { paragraphs.len() };
            paragraphs.splice(at..at, lifted);
            edits.push(edit(form.span, Rank::Instead, paragraphs));
        }
        let is_new = |def: &&Fun| {
            matches!(self.symbols.funs[def.id].kind, FunKind::Apply | FunKind::Made(_))
        };
        let mut new: Vec<FunId> =
            self.named.unit.program.defs.iter().filter(is_new).map(|def| def.id).collect();
        let families = &self.named.unit.program.families;
        let is_stack =
            |index: usize| families[index].tags.iter().any(|&tag| self.symbols.is_frame(tag));
        new.sort_by_key(|&fun| {
            families.iter().position(|family| family.apply == Some(fun)).map(is_stack)
        });
        let mut order: Vec<usize> = (0..families.len()).collect();
        order.sort_by_key(|&index| is_stack(index));
        added.extend(new.into_iter().map(|fun| vec![self.new_function(fun)]));
        let mut declarations = self.declarations(order);
        match (first..=last).find(|&i| forms[i].is_active) {
            Some(active) if active == first => declarations.append(&mut added),
            active => edits.push(edit(
                self.after(forms[active.map_or(last, |active| active - 1)].span),
                Rank::After,
                added,
            )),
        }
        edits.push(edit(self.before(forms[first].span), Rank::Before, declarations));
        for edit in edits.iter_mut().filter(|edit| edit.rank == Rank::Instead) {
            let left: Vec<Code> = self
                .comments_in(edit.span)
                .iter()
                .filter_map(|&span| self.comment(span))
                .map(Code::comment)
                .collect();
            edit.paragraphs[0].splice(..0, left);
        }
        if let Some(require) = self.require() {
            edits.push(match forms[..first].iter().rfind(|form| form.is_require) {
                Some(form) => edit(self.after(form.span), Rank::Require, vec![vec![require]]),
                None => edit(self.after(self.dialect.language), Rank::Require, vec![vec![require]]),
            });
        }
        edits
    }

    /// The place before a form, and before the comments directly above it.
    fn before(&self, form: Span) -> Span {
        let mut at = form.start();
        for comment in self.comments_in(Span::new(0, at)).iter().rev() {
            let gap = &self.source[comment.end()..at];
            let starts_line = self.source[..comment.start()]
                .rsplit('\n')
                .next()
                .is_some_and(|line| line.trim().is_empty());
            if !gap.trim().is_empty() || gap.matches('\n').count() > 1 || !starts_line {
                break;
            }
            at = comment.start();
        }
        Span::new(at, at)
    }

    /// The place after a form, and after a comment on its last line.
    fn after(&self, form: Span) -> Span {
        let rest = &self.source[form.end()..];
        let line = rest.split('\n').next().unwrap_or_default();
        let at = form.end() + if line.trim_start().starts_with(';') { line.len() } else { 0 };
        Span::new(at, at)
    }

    fn comments_in(&self, span: Span) -> &'a [Span] {
        let all = &self.nodes.comments;
        let [start, end] = [span.start(), span.end()]
            .map(|at| all.partition_point(|comment| comment.start() < at));
        &all[start..end]
    }

    fn mark_printed(&mut self, span: Span) {
        self.printed.extend(self.comments_in(span));
    }

    /// The text of a comment, unless it has been printed.
    fn comment(&mut self, span: Span) -> Option<&'a str> {
        self.printed.insert(span).then(|| &self.source[span.range()])
    }

    fn variable(&self, var: VarId) -> Code {
        let original =
            std::iter::successors(Some(var), |var| self.aliases.get(var).copied()).last();
        Code::name(write_symbol(self.named.var(var)), Meant::Local(original.unwrap_or(var)))
    }

    fn global(&self, fun: FunId) -> Code {
        Code::name(write_symbol(self.named.fun(fun)), Meant::Global)
    }

    fn is_continuation(&self, var: VarId) -> bool {
        self.symbols.vars[var].hint == Hint::Continuation
            || self.symbols.vars[var].binding == Binding::Continuation
    }

    fn bracket(&self) -> u8 {
        if self.dialect.has_square_brackets { b'[' } else { b'(' }
    }

    /// How a name of Racket's is written here. It is required if the module lacks it, and under
    /// another name if the module has its own.
    fn spelling(&mut self, name: &str) -> String {
        if let Some(known) = self.spellings.get(name) {
            return known.clone();
        }
        let mut spelling = name.to_string();
        if (self.dialect.is_hidden)(name) {
            while spelling == name || self.symbols.words.find(&spelling).is_some() {
                spelling.insert_str(0, "racket:");
            }
            self.imports
                .entry((self.dialect.home)(name))
                .or_default()
                .insert(format!("[{name} {spelling}]"));
        } else if let Some(library) = (self.dialect.lacking)(name) {
            self.imports.entry(library).or_default().insert(name.into());
        }
        self.spellings.insert(name.into(), spelling.clone());
        spelling
    }

    fn library(&mut self, name: &str) -> Code {
        Code::name(self.spelling(name), Meant::Library(name.into()))
    }

    fn require(&mut self) -> Option<Code> {
        let mut specs = vec![Code::atom("require")];
        for (library, names) in std::mem::take(&mut self.imports) {
            let words = ["only-in".into(), library.into()].into_iter().chain(names);
            specs.push(Code::call(words.map(Code::atom).collect()));
        }
        (specs.len() > 1).then(|| {
            Code::list(b'(', if specs.len() > 2 { Style::Stack } else { Style::Call }, specs)
        })
    }

    fn part(&mut self, part: &Part) -> Code {
        match *part {
            Part::Code(fun) => self.expression(&self.defs[&fun].body),
            Part::Value(fun) => {
                let items = vec![self.global(fun), self.expression(&self.defs[&fun].body)];
                self.form("define", Style::Definition, items)
            }
            Part::Function { fun, entry, keyword } => {
                let mut starts = vec![];
                if let Some(Fun { params, body, .. }) = entry.map(|entry| self.defs[&entry]) {
                    for operand in body
                        .result
                        .direct_call()
                        .into_iter()
                        .flat_map(|call| &call.1[params.len()..])
                    {
                        let named = body.statements.iter().find(|statement| {
                            operand.var().is_some_and(|var| statement.var() == Some(var))
                        });
                        starts.push(named.and_then(Statement::value).unwrap_or(operand));
                    }
                }
                self.function(fun, keyword, &starts)
            }
        }
    }

    fn new_function(&mut self, fun: FunId) -> Code {
        self.function(fun, self.dialect.defines_with_lambda.then_some(self.dialect.lambda), &[])
    }

    fn function(&mut self, id: FunId, keyword: Option<&str>, starts: &[&Term]) -> Code {
        let def = self.defs[&id];
        let name = self.global(id);
        let has_contract =
            def.body.statements.first().and_then(|first| self.symbols.host.form_of(first));
        let has_contract = matches!(has_contract, Some(Written::Header { has_contract: true, .. }));
        if let Some(keyword) = keyword.filter(|_| !has_contract) {
            let items = vec![name, self.lambda(def, keyword, starts)];
            return self.form("define", Style::Block(2), items);
        }
        let (mut params, is_dotted, contract, statements) = self.header(def, starts);
        params.insert(0, name);
        let mut items = vec![Self::formals(params, is_dotted)];
        items.extend(contract);
        items.extend(self.body(statements, &def.body.result));
        self.form(if has_contract { "define/contract" } else { "define" }, Style::Block(2), items)
    }
}
