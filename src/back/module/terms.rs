//! Terms as Racket, in the forms that they were written with.

use super::Printer;
use super::layout::{Code, Style};
use super::page::Meant;
use crate::ir::host::{Group, Host, Role, Written};
use crate::ir::{
    Atom, Block, Branch, Builtin, Fun, Literal, Match, Pattern, SiteId, Statement, TagId, Term,
};
use crate::support::deep;
use crate::syntax::{NodeId, write_string, write_symbol};

impl Printer<'_> {
    fn atom(&mut self, atom: Atom) -> Code {
        let symbols = self.symbols;
        match atom {
            Atom::Var(var) => self.variable(var),
            Atom::Global(fun) => self.global(fun),
            Atom::Literal(Literal::Boolean(value)) => Code::atom(if value { "#t" } else { "#f" }),
            Atom::Literal(Literal::String(id)) => Code::atom(write_string(&symbols.strings[id])),
            Atom::Literal(Literal::Integer(id)) => Code::atom(symbols.integer(id).to_string()),
            Atom::Builtin(Builtin::Prim(prim)) => self.library(prim.name()),
            Atom::Builtin(Builtin::Constructor(tag)) => self.tag(tag),
            Atom::Builtin(Builtin::Host(id)) => match &symbols.host.operations[id] {
                Host::Text(text) | Host::Constant(text) => self.text(text, &[]).remove(0),
                Host::Library(name) => self.library(name),
                Host::Symbol(word) => {
                    Code::prefixed("'", Code::atom(write_symbol(&symbols.words[*word])))
                }
                Host::Call => self.library("#%app"),
            },
        }
    }

    pub(super) fn tag(&self, tag: TagId) -> Code {
        Code::name(write_symbol(self.named.tag(tag)), Meant::Global)
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Code> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// `(head item ...)`, where the head is a name of Racket's.
    pub(super) fn form(&mut self, head: &str, style: Style, mut items: Vec<Code>) -> Code {
        items.insert(0, self.library(head));
        Code::list(b'(', style, items)
    }

    pub(super) fn term(&mut self, term: &Term) -> Code {
        let place = term.site().map(|site| self.symbols.sites[site].span);
        self.code(term).at(place.unwrap_or_default())
    }

    fn code(&mut self, term: &Term) -> Code {
        let symbols = self.symbols;
        if let Some((text, operands)) = symbols.host.text_call(term) {
            return deep(|| self.text(text, operands).remove(0));
        }
        deep(|| match term {
            Term::Atom(atom) => self.atom(*atom),
            Term::Call(_, parts) => {
                let is_plain = matches!(parts[0], Term::Atom(Atom::Builtin(Builtin::Host(id))) if matches!(symbols.host.operations[id], Host::Call));
                Code::call(self.terms(&parts[usize::from(is_plain)..]))
            }
            Term::Record(tag, fields) => {
                let mut items = self.terms(fields);
                match symbols.tags[*tag].group() {
                    Some(Group::Values) => items.insert(0, self.library("values")),
                    Some(Group::Subjects | Group::Binders | Group::List { .. }) => {
                        return Code::list(b'(', Style::Column, items);
                    }
                    None => items.insert(0, self.tag(*tag)),
                }
                Code::call(items)
            }
            Term::Error(_, parts) => {
                let items = self.terms(parts);
                if matches!(parts[0], Term::Atom(Atom::Builtin(Builtin::Host(_)))) {
                    return Code::call(items);
                }
                self.form("error", Style::Call, items)
            }
            Term::Fun(fun) => self.lambda(fun, self.dialect.lambda, &[]),
            Term::Match(choice) => self.dispatch(choice),
            Term::If(site, parts) => self.conditional(*site, parts),
            Term::Logic(_, connective, _) => {
                let (mut items, mut rest) = (vec![], term);
                while let Term::Logic(_, same, parts) = rest
                    && same == connective
                {
                    items.push(self.term(&parts.0));
                    if !parts.1.statements.is_empty() {
                        items.push(self.expression(&parts.1));
                        return self.form(connective.keyword().name(), Style::Call, items);
                    }
                    rest = &parts.1.result;
                }
                items.push(self.term(rest));
                self.form(connective.keyword().name(), Style::Call, items)
            }
        })
    }

    /// The parameters of a function, whether the last is the rest, its contract, and its statements.
    /// The continuations are optional if they have `starts`.
    pub(super) fn header<'f>(
        &mut self,
        fun: &'f Fun,
        starts: &[&Term],
    ) -> (Vec<Code>, bool, Option<Code>, &'f [Statement<Term>]) {
        let (host, statements) = (&self.symbols.host, &fun.body.statements[..]);
        let mut params: Vec<Code> =
            fun.params.iter().map(|param| self.variable(param.var)).collect();
        let count =
            fun.params.iter().rev().take_while(|param| self.is_continuation(param.var)).count();
        let mut last = params.split_off(params.len() - count);
        for (param, start) in last.iter_mut().zip(starts) {
            let name = std::mem::replace(param, Code::blank());
            *param = Code::list(b'[', Style::Column, vec![name, self.term(start)]);
        }
        let header = statements
            .first()
            .and_then(|first| Some((host.form_of(first)?, host.text_call(first.value()?)?)));
        let Some((Written::Header { is_dotted, has_contract }, (text, operands))) = header else {
            params.extend(last);
            return (params, false, None, statements);
        };
        params = self.text(text, operands);
        let contract = params.pop_if(|_| has_contract);
        params.extend(last);
        (params, is_dotted, contract, &statements[1..])
    }

    pub(super) fn formals(mut params: Vec<Code>, is_dotted: bool) -> Code {
        match params.pop_if(|_| is_dotted) {
            Some(rest) if params.is_empty() => return rest,
            rest => params.extend(rest.map(|rest| Code::prefixed(". ", rest))),
        }
        Code::list(b'(', Style::Column, params)
    }

    pub(super) fn lambda(&mut self, fun: &Fun, keyword: &str, starts: &[&Term]) -> Code {
        let (params, is_dotted, _, statements) = self.header(fun, starts);
        let mut items = vec![Self::formals(params, is_dotted)];
        items.extend(self.body(statements, &fun.body.result));
        self.form(keyword, Style::Body(2), items)
    }

    /// A clause with the brackets and the comments of the one at `node`.
    fn clause(
        &mut self,
        node: Option<NodeId>,
        mut items: Vec<Code>,
        body: Vec<Code>,
        out: &mut Vec<Code>,
    ) {
        let (nodes, heading) = (self.nodes, items.len());
        let node = node.filter(|&node| nodes[node].is_written && nodes[node].file.is_main());
        items.extend(body);
        let bracket =
            node.and_then(|node| nodes.list(node)).map_or(self.bracket(), |list| list.bracket);
        let mut clause = Code::list(bracket, Style::Clause(heading), items);
        if let Some(node) = node {
            let (span, comments) = (nodes[node].span, nodes.comments_of(node));
            let start = comments.first().map_or(span, |&first| first.min(span)).start();
            let before = &self.source[..start];
            if !out.is_empty() && before[before.trim_end().len()..].matches('\n').count() > 1 {
                out.push(Code::blank());
            }
            for &comment in comments {
                let is_beside =
                    comment > span && !self.source[span.end()..comment.start()].contains('\n');
                match self.comment(comment) {
                    Some(text) if is_beside => clause = clause.remarked(text),
                    text => out.extend(text.map(Code::comment)),
                }
            }
        }
        out.push(clause);
    }

    fn conditional(&mut self, site: SiteId, parts: &(Term, [Block; 2])) -> Code {
        let (test, [yes, no]) = parts;
        let host = &self.symbols.host;
        let is_void = |arm: &Block| arm.statements.is_empty() && host.is_void(&arm.result);
        let Some(&Written::Cond { clause, .. }) = host.written.get(&site) else {
            if let Some((keyword, arm, _)) =
                [("when", yes, no), ("unless", no, yes)].into_iter().find(|form| is_void(form.2))
            {
                let mut items = vec![self.term(test)];
                items.extend(self.body(&arm.statements, &arm.result));
                return self.form(keyword, Style::Body(2), items);
            }
            let items = vec![self.term(test), self.expression(yes), self.expression(no)];
            return self.form("if", Style::If, items);
        };
        let (mut clauses, mut next, mut rest) = (vec![], Some((clause, parts)), no);
        while let Some((clause, (test, [yes, no]))) = next {
            let (test, body) = (self.term(test), self.body(&yes.statements, &yes.result));
            self.clause(Some(clause), vec![test], body, &mut clauses);
            rest = no;
            next = None;
            if let Term::If(site, parts) = &no.result
                && let Some(&Written::Cond { clause, is_first: false }) = host.written.get(site)
                && no.statements.is_empty()
            {
                next = Some((clause, &**parts));
            }
        }
        if !is_void(rest) {
            let (test, body) = (self.library("else"), self.body(&rest.statements, &rest.result));
            self.clause(None, vec![test], body, &mut clauses);
        }
        let before = self.nodes[clause]
            .is_written
            .then(|| self.source.get(..self.nodes[clause].span.start()))
            .flatten();
        let is_beside =
            before.is_some_and(|before| before.ends_with("(cond ")) && !clauses[0].is_comment();
        self.form("cond", if is_beside { Style::Stack } else { Style::Block(1) }, clauses)
    }

    fn dispatch(&mut self, choice: &Match) -> Code {
        let host = &self.symbols.host;
        let (keyword, ty) = match host.written.get(&choice.site).copied() {
            Some(Written::Dispatch { keyword, ty }) => {
                (keyword, ty.map(|ty| Code::atom(write_symbol(self.nodes.word(ty)))))
            }
            Some(Written::Capture { keyword: "reset" }) if self.has_control => {
                let block = &choice.branches[0].body;
                let body = self.body(&block.statements, &block.result);
                return self.form("reset", Style::Call, body);
            }
            Some(Written::Capture { keyword }) => {
                return self.capture(keyword, &choice.branches[0].body);
            }
            _ => self.dispatcher(choice.branches.first().map(|first| &first.pattern)),
        };
        let mut items = Vec::from_iter(ty);
        let (is_typed, mut clauses) = (!items.is_empty(), vec![]);
        items.push(self.term(&choice.subject));
        for Branch { pattern, body, .. } in &choice.branches {
            let first = body
                .statements
                .first()
                .and_then(|first| Some((host.form_of(first)?, host.text_call(first.value()?)?)));
            let (node, heading, statements) = match first {
                Some((Written::Clause(node), (text, operands))) => {
                    (Some(node), self.text(text, operands), &body.statements[1..])
                }
                _ => (None, self.case(pattern, is_typed), &body.statements[..]),
            };
            let body = self.body(statements, &body.result);
            self.clause(node, heading, body, &mut clauses);
        }
        let heading = items.len() + 1;
        items.append(&mut clauses);
        self.form(keyword, Style::Block(heading), items)
    }

    /// Before CPS a `let/cc` is still there.
    fn capture(&mut self, keyword: &str, block: &Block) -> Code {
        let [first, rest @ ..] = &block.statements[..] else { return self.expression(block) };
        let Some(var) = first.var().filter(|_| self.has_control) else {
            return self.expression(block);
        };
        let mut items = vec![self.variable(var)];
        items.extend(self.body(rest, &block.result));
        self.form(keyword, Style::Block(2), items)
    }

    /// What stands before the body in a case of an apply function.
    pub(super) fn case(&mut self, pattern: &Pattern, is_typed: bool) -> Vec<Code> {
        match pattern.tag().filter(|_| is_typed) {
            Some(tag) => {
                let fields = pattern.parts().iter().map(|field| self.pattern(field)).collect();
                vec![self.tag(tag), Code::list(b'(', Style::Column, fields)]
            }
            None => vec![self.pattern(pattern)],
        }
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Code {
        let symbols = self.symbols;
        let (tag, fields) = match pattern {
            Pattern::Bind(var) | Pattern::Repeat(var) => return self.variable(*var),
            Pattern::Literal(literal) => return self.atom(Atom::Literal(*literal)),
            Pattern::Wildcard | Pattern::Typed(..) => return Code::atom("_"),
            Pattern::Record(tag, fields) => (*tag, fields),
        };
        let mut items: Vec<Code> = fields.iter().map(|field| self.pattern(field)).collect();
        match (
            symbols.tags[tag].function().and_then(|fun| symbols.host.role(fun)),
            symbols.tags[tag].group(),
        ) {
            (Some(Role::Foreign), _) => return Code::atom("_"),
            (Some(Role::Global(name)), _) => {
                items = vec![self.library("=="), Code::atom(write_symbol(&symbols.words[name]))]
            }
            (_, Some(Group::List { is_dotted })) => {
                items.insert(0, Code::atom(if is_dotted { "list*" } else { "list" }))
            }
            (_, Some(_)) => return Code::list(b'(', Style::Column, items),
            _ => items.insert(0, self.tag(tag)),
        }
        Code::call(items)
    }
}
