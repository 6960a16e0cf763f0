//! Merges the frames of one stack whose rules are equal up to names.
//!
//! ```text
//! ({Seq1 second k} (exec second v k))
//! ({While2 loop k} (exec loop v k))      {While2 s k} = {Seq1 s k}
//! ```

use std::mem::{Discriminant, discriminant, take};

use rustc_hash::FxHashMap;

use crate::ir::host::{Hole, Host, Text, Written};
use crate::ir::{
    Atom, Base, Binders, Block, Branch, Builtin, Family, FunId, Literal, Module, Pattern, Program,
    SiteId, Statement, Symbols, TagId, Term, VarId,
};
use crate::support::deep;
use crate::syntax::{Identifier, Nodes, Shape};

/// For a frame that goes: its twin, and which of its own fields each of the twin's is.
type Twins = FxHashMap<TagId, (TagId, Vec<usize>)>;

pub(super) fn merge_twins(program: &mut Program, module: &Module, symbols: &Symbols) {
    let nodes = module.host.as_ref().map(|host| &host.nodes);
    // Frames that push twins are twins in the next round.
    loop {
        let mut twins = Twins::default();
        let stacks = program.families.iter().filter(|family| family.is_continuation);
        let stacks: FxHashMap<FunId, &Family> =
            stacks.filter_map(|family| Some((family.apply?, family))).collect();
        for def in &mut program.defs {
            if let (Some(family), Term::Match(dispatch)) =
                (stacks.get(&def.id), &mut def.body.result)
            {
                let params: Vec<VarId> = def.params.iter().map(|param| param.var).collect();
                find(&dispatch.branches, &params, family, nodes, symbols, &mut twins);
                dispatch
                    .branches
                    .retain(|case| case.pattern.tag().is_none_or(|tag| !twins.contains_key(&tag)));
            }
        }
        if twins.is_empty() {
            return;
        }
        for family in &mut program.families {
            family.tags.retain(|tag| {
                let twin = twins.get(tag).map(|twin| program.twins.entry(twin.0).or_insert(*tag));
                twin.is_none()
            });
        }
        for def in &mut program.defs {
            def.body.rewrite(&mut |term| {
                if let Term::Record(tag, fields) = term
                    && let Some((twin, order)) = twins.get(tag)
                {
                    (*tag, *fields) =
                        (*twin, order.iter().map(|&i| take(&mut fields[i])).collect());
                }
            });
        }
    }
}

fn find(
    cases: &[Branch<Block>],
    params: &[VarId],
    family: &Family,
    nodes: Option<&Nodes>,
    symbols: &Symbols,
    twins: &mut Twins,
) {
    let mut frames = vec![];
    for case in cases {
        let Some(tag) = case.pattern.tag() else { continue };
        if let Some(fun) =
            symbols.tags[tag].function().filter(|&fun| symbols.host.role(fun).is_none())
        {
            frames.push((case, tag, symbols.funs[fun].marks.name.is_some()));
        }
    }
    // `Halt` and the frames that the user has named stay.
    frames.sort_by_key(|&(_, tag, is_named)| (Some(tag) != family.halt, !is_named));
    let mut seen = FxHashMap::<Vec<Token>, (TagId, Vec<usize>)>::default();
    for (case, tag, is_named) in frames {
        let mut rule = Rule { tokens: vec![], numbers: FxHashMap::default(), nodes, symbols };
        for &param in params {
            rule.var(param);
        }
        rule.block(&case.body);
        let mut fields = vec![];
        case.pattern.for_each_binder(|field| fields.push(rule.number(field)));
        rule.tokens.push(Token::Count(fields.len()));
        match seen.get(&rule.tokens) {
            Some((twin, theirs)) if !is_named => {
                let order = theirs.iter().map(|wanted| fields.iter().position(|own| own == wanted));
                twins.extend(order.collect::<Option<_>>().map(|order| (tag, (*twin, order))));
            }
            Some(_) => {}
            None => _ = seen.insert(rule.tokens, (tag, fields)),
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Token<'a> {
    Term(Discriminant<Term>),
    Pattern(Discriminant<Pattern>),
    Form(Discriminant<Written>),
    Hole(Discriminant<Hole>),
    /// By the order in which the variables first occur.
    Var(usize),
    Count(usize),
    Atom(Atom),
    Literal(Literal),
    Base(Base),
    Tag(TagId),
    Identifier(Identifier),
    List(u8, bool),
    Text(&'a str),
}

/// A rule, spelled without its names.
struct Rule<'a> {
    tokens: Vec<Token<'a>>,
    numbers: FxHashMap<VarId, usize>,
    nodes: Option<&'a Nodes>,
    symbols: &'a Symbols,
}

impl Rule<'_> {
    fn number(&mut self, var: VarId) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(var).or_insert(next)
    }

    fn var(&mut self, var: VarId) {
        let number = self.number(var);
        self.tokens.push(Token::Var(number));
    }

    fn block(&mut self, block: &Block) {
        self.tokens.push(Token::Count(block.terms().count()));
        for statement in &block.statements {
            match statement {
                Statement::Let(site, pattern, _) => {
                    self.site(*site);
                    self.pattern(pattern);
                }
                Statement::Name(var, _) => self.pattern(&Pattern::Bind(*var)),
                Statement::Comment(_) => {}
            }
        }
        for term in block.terms() {
            deep(|| self.term(term));
        }
    }

    fn term(&mut self, term: &Term) {
        self.tokens.extend([Token::Term(discriminant(term)), Token::Count(term.operands().len())]);
        self.tokens.extend(term.keyword().map(|keyword| Token::Text(keyword.name())));
        if let Term::Atom(atom) = term {
            self.atom(*atom);
        } else if let Term::Record(tag, _) = term {
            self.tokens.push(Token::Tag(*tag));
        } else if let Term::Fun(fun) = term {
            // A function that stays has its own annotations.
            self.tokens.push(Token::Atom(Atom::Global(fun.id)));
        } else if let Some(site) = term.choice() {
            self.site(site);
        }
        for operand in term.operands() {
            self.term(operand);
        }
        term.for_each_scope(|binders, block| {
            if let Binders::Pattern(pattern) = binders {
                self.pattern(pattern);
            }
            self.block(block);
        });
        self.tokens.push(Token::Text(")"));
    }

    fn pattern(&mut self, pattern: &Pattern) {
        pattern.walk(&mut |part| {
            self.tokens.push(Token::Pattern(discriminant(part)));
            match *part {
                Pattern::Wildcard => {}
                Pattern::Bind(var) | Pattern::Repeat(var) => self.var(var),
                Pattern::Literal(literal) => self.tokens.push(Token::Literal(literal)),
                Pattern::Typed(base, _) => self.tokens.push(Token::Base(base)),
                Pattern::Record(tag, _) => self.tokens.push(Token::Tag(tag)),
            }
        });
    }

    /// `case` and `match` read one clause differently.
    fn site(&mut self, site: SiteId) {
        let written = self.symbols.host.written.get(&site);
        self.tokens.extend(written.map(|form| Token::Form(discriminant(form))));
        if let Some(Written::Dispatch { keyword, .. } | Written::Capture { keyword }) = written {
            self.tokens.push(Token::Text(keyword));
        }
    }

    fn atom(&mut self, atom: Atom) {
        match atom {
            Atom::Var(var) => self.var(var),
            Atom::Builtin(Builtin::Host(id)) => match &self.symbols.host.operations[id] {
                Host::Text(text) | Host::Constant(text) => self.text(text),
                Host::Library(name) => self.tokens.push(Token::Text(name)),
                Host::Symbol(_) => self.tokens.push(Token::Atom(atom)),
                Host::Call => {}
            },
            Atom::Literal(_) | Atom::Global(_) | Atom::Builtin(_) => {
                self.tokens.push(Token::Atom(atom))
            }
        }
    }

    fn text(&mut self, text: &Text) {
        let Some(nodes) = self.nodes else { return };
        self.tokens.extend([Token::Count(text.strict), Token::Count(text.nodes.len())]);
        let mut pending = text.nodes.clone();
        while let Some(written) = pending.pop() {
            let node = nodes.current(written);
            let hole = text.holes.get(&written).or(text.holes.get(&node));
            self.tokens.extend(hole.map(|hole| Token::Hole(discriminant(hole))));
            match (hole, nodes[node].shape) {
                (Some(&Hole::Operand(i)), _) => self.tokens.push(Token::Count(i)),
                (Some(&Hole::Own(var)), _) => self.var(var),
                (_, Shape::Symbol(identifier)) => self.tokens.push(Token::Identifier(identifier)),
                (_, Shape::Keyword(name)) => self.tokens.push(Token::Text(nodes.spelling(name))),
                (_, Shape::Literal) => self.tokens.push(Token::Text(nodes.text(node))),
                // If a macro has made it, its text is only the template.
                (_, Shape::Prefixed(inner)) => {
                    self.tokens.push(Token::Text(nodes.text(node)));
                    pending.push(inner);
                }
                (_, Shape::List(list)) => {
                    let items = nodes.items(node);
                    self.tokens.extend([
                        Token::List(list.bracket, list.is_dotted),
                        Token::Count(items.len()),
                    ]);
                    pending.extend(items);
                }
            }
        }
    }
}
