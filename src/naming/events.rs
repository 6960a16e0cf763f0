//! A definition flattened to what matters for its variables' names: scopes, binders and uses.

use rustc_hash::FxHashMap;

use crate::ir::host::{Binder, Group, Host, Scoping, Text, Written};
use crate::ir::{
    Atom, Binders, Block, Builtin, Fun, FunId, Keyword, Prim, Statement, Symbols, Term, VarId,
    Word, Words,
};
use crate::support::deep;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Enter,
    Leave,
    /// The start of so many binders whose names must differ.
    Group {
        size: u32,
        are_parameters: bool,
    },
    Bind(VarId),
    Use(VarId),
    Global(FunId),
    Prim(Prim),
    Keyword(Keyword),
    /// Any other name of ordinary Racket that no variable may hide.
    Word(Word),
}

/// Replaces `events` by those of `def`. Gives the parameters of its holes, each with the
/// variable that it stands for.
pub(super) fn flatten(
    def: &Fun,
    symbols: &Symbols,
    words: &mut Words,
    events: &mut Vec<Event>,
) -> FxHashMap<VarId, VarId> {
    events.clear();
    let mut flattener = Flattener { events, symbols, words, aliases: FxHashMap::default() };
    flattener.scope(Binders::Params(&def.params), &def.body);
    flattener.aliases
}

struct Flattener<'a> {
    events: &'a mut Vec<Event>,
    symbols: &'a Symbols,
    words: &'a mut Words,
    aliases: FxHashMap<VarId, VarId>,
}

impl Flattener<'_> {
    /// Binders whose names must differ.
    fn group(&mut self, vars: Vec<VarId>, are_parameters: bool) {
        self.events.push(Event::Group { size: vars.len() as u32, are_parameters });
        self.events.extend(vars.into_iter().map(Event::Bind));
    }

    /// The keywords that ordinary Racket may be printed with here.
    fn keywords(&mut self, keywords: &[&str]) {
        if self.symbols.host.records.is_some() {
            self.events
                .extend(keywords.iter().map(|keyword| Event::Word(self.words.intern(keyword))));
        }
    }

    fn is_definition(&self, statement: &Statement<Term>) -> bool {
        matches!(
            self.symbols.host.form_of(statement),
            Some(Written::Binding { binder: Binder::Define, .. })
        )
    }

    fn block(&mut self, block: &Block) {
        let mut bound_until = 0;
        for (i, statement) in block.statements.iter().enumerate() {
            // The definitions of a body are in scope from its start.
            if i >= bound_until && self.symbols.host.records.is_some() {
                let body = block.statements[i..]
                    .iter()
                    .take_while(|next| self.is_definition(next) || !next.binds());
                let mut vars = vec![];
                bound_until =
                    i + body.map(|next| next.for_each_binder(|var| vars.push(var))).count();
                self.group(vars, false);
            }
            let Some(value) = statement.value() else { continue };
            if !matches!(
                self.symbols.host.form_of(statement),
                Some(Written::Clause(_) | Written::Header { .. })
            ) {
                self.events.push(Event::Keyword(Keyword::Let));
                self.keywords(&[
                    "let*",
                    "let-values",
                    "match-let",
                    "letrec",
                    "local",
                    "define",
                    "begin",
                ]);
            }
            self.term(value);
            if let Statement::Let(_, pattern, _) = statement
                && let Some(Group::List { .. }) =
                    pattern.tag().and_then(|tag| self.symbols.tags[tag].group())
            {
                self.keywords(&["match", "apply", "raise-arity-error", "arity-at-least"]);
            }
            let mut vars = vec![];
            statement.for_each_binder(|var| vars.push(var));
            if i >= bound_until {
                self.group(vars, false);
            }
        }
        self.term(&block.result);
    }

    fn scope(&mut self, binders: Binders, block: &Block) {
        self.events.push(Event::Enter);
        let mut vars = vec![];
        binders.for_each_var(|var| vars.push(var));
        let start = self.events.len();
        self.group(vars, matches!(binders, Binders::Params(_)));
        let first = self.events.len();
        self.block(block);
        // The names of a pattern's own forms are outside its variables.
        if let Some(Written::Clause(_)) =
            block.statements.first().and_then(|first| self.symbols.host.form_of(first))
        {
            let text =
                block.statements[0].value().and_then(|value| self.symbols.host.text_call(value));
            let count = text.map_or(0, |text| {
                text.0.scoping.iter().take_while(|step| matches!(step, Scoping::Word(_))).count()
            });
            let at = first
                + self.events[first..]
                    .iter()
                    .take_while(|event| matches!(event, Event::Group { .. } | Event::Bind(_)))
                    .count();
            self.events[start..at + count].rotate_right(count);
        }
        self.events.push(Event::Leave);
    }

    fn variable(&mut self, var: VarId) {
        self.events.push(Event::Use(self.aliases.get(&var).copied().unwrap_or(var)));
    }

    fn atom(&mut self, atom: Atom) {
        match atom {
            Atom::Var(var) => self.variable(var),
            Atom::Global(fun) => self.events.push(Event::Global(fun)),
            Atom::Builtin(Builtin::Prim(prim)) => self.events.push(Event::Prim(prim)),
            Atom::Builtin(Builtin::Host(id)) => match &self.symbols.host.operations[id] {
                Host::Text(text) | Host::Constant(text) => self.text(text, &[]),
                Host::Library(name) => self.keywords(&[name]),
                Host::Symbol(_) | Host::Call => {}
            },
            Atom::Literal(_) | Atom::Builtin(Builtin::Constructor(_)) => {}
        }
    }

    fn text(&mut self, text: &Text, operands: &[Term]) {
        for step in &text.scoping {
            match step {
                Scoping::Enter => self.events.push(Event::Enter),
                Scoping::Leave => self.events.push(Event::Leave),
                Scoping::Bind(vars) => self.group(vars.clone(), true),
                Scoping::Own(var) => self.variable(*var),
                Scoping::Word(word) => self.events.push(Event::Word(*word)),
                Scoping::Operand(i, originals) => match text.code(*i, operands) {
                    Some(hole) => {
                        self.aliases.extend(
                            hole.params
                                .iter()
                                .map(|param| param.var)
                                .zip(originals.iter().copied()),
                        );
                        deep(|| self.scope(Binders::None, &hole.body));
                    }
                    None => self.term(&operands[*i]),
                },
            }
        }
    }

    fn term(&mut self, term: &Term) {
        if let Term::Atom(atom) = *term {
            return self.atom(atom);
        }
        if let Some((text, operands)) = self.symbols.host.text_call(term) {
            return self.text(text, operands);
        }
        match term.choice().and_then(|site| self.symbols.host.written.get(&site)) {
            Some(Written::Cond { .. }) => self.keywords(&["cond", "else"]),
            Some(Written::Dispatch { keyword, .. } | Written::Capture { keyword }) => {
                self.keywords(&[keyword])
            }
            _ => self.events.extend(term.keyword().map(Event::Keyword)),
        }
        if let Term::If(..) = term {
            self.keywords(&["when", "unless"]);
        } else if let Term::Fun(_) = term {
            self.keywords(&["lambda", "λ"]);
        } else if matches!(term, Term::Record(tag, _) if self.symbols.tags[*tag].group() == Some(Group::Values))
        {
            self.keywords(&["values"]);
        }
        for operand in term.operands() {
            self.term(operand);
        }
        term.for_each_scope(|binders, block| deep(|| self.scope(binders, block)));
    }
}
