//! Names for variables.
//!
//! A binder gets the name that it would like unless that would capture a use
//! of something else. A user's name then gets a `*`; a generated one, a number.
//! A definition is first flattened to events, so that "is this used again
//! before the scope ends?" is one comparison.

use rustc_hash::FxHashMap;

use super::Names;
use super::events::{Event, flatten};
use crate::ir::{Family, Fun, FunId, Hint, Keyword, Prim, Program, Symbols, VarId, Word};
use crate::support::IdVec;

pub(super) fn name_locals(program: &Program, symbols: &Symbols, names: &mut Names) {
    let mut namer = Namer {
        keywords: Keyword::ALL.map(|keyword| names.words.intern(keyword.name())),
        prims: Prim::ALL.iter().map(|prim| names.words.intern(prim.name())).collect(),
        wildcard: names.words.intern("_"),
        series: Default::default(),
        events: vec![],
        next: vec![],
        uses: symbols.vars.table(),
        spellings: IdVec::default(),
        models: models(program, symbols),
        symbols,
        names,
    };
    for name in namer.names.funs.values().flatten() {
        namer.spellings.entry(*name).is_global = true;
    }
    for def in program.scopes() {
        let aliases = flatten(def, symbols, &mut namer.names.words, &mut namer.events);
        namer.link();
        namer.choose();
        for (param, var) in aliases {
            namer.names.vars[param] = namer.names.vars[var];
        }
    }
}

/// For what each `continue` dispatches on, the parameter in which its main caller holds that.
fn models(program: &Program, symbols: &Symbols) -> FxHashMap<VarId, VarId> {
    let mut defs: IdVec<FunId, Option<&Fun>> = symbols.funs.table();
    for def in &program.defs {
        defs[def.id] = Some(def);
    }
    let pair = |family: &Family| {
        let subject = defs[family.apply?]?.params.first()?.var;
        let model = defs[family.home]?.params.last()?.var;
        [subject, model]
            .iter()
            .all(|&var| symbols.vars[var].hint == Hint::Continuation)
            .then_some((subject, model))
    };
    program.families.iter().filter_map(pair).collect()
}

/// The index of an event that is still to come.
type Ahead = Option<u32>;

/// What one word means at the current event, and when it is needed next.
#[derive(Default)]
struct Spelling {
    /// The variable that it means now, and where that one's group starts.
    holder: Option<(VarId, u32)>,
    next_mention: Ahead,
    /// The next binder that the user gave this name.
    next_binder: Ahead,
    is_global: bool,
}

struct Scope {
    end: u32,
    hidden: usize,
    values: usize,
}

struct Namer<'a> {
    symbols: &'a Symbols,
    names: &'a mut Names,
    keywords: [Word; Keyword::ALL.len()],
    prims: Vec<Word>,
    wildcard: Word,
    /// `v`, `v1`, ...; `k`, `k1`, ...; `f`, `f1`, ...
    series: [Vec<Word>; 3],
    events: Vec<Event>,
    /// For each event, the next of its kind about the same thing; for `Enter`, its `Leave`.
    next: Vec<Ahead>,
    uses: IdVec<VarId, Ahead>,
    spellings: IdVec<Word, Spelling>,
    /// Variables that are to be called what another is.
    models: FxHashMap<VarId, VarId>,
}

impl Namer<'_> {
    /// Where the chain of events like `event` is kept.
    fn chain(&mut self, event: Event) -> Option<&mut Ahead> {
        let mentioned = match event {
            Event::Use(var) => return Some(&mut self.uses[var]),
            Event::Bind(var) => {
                return Some(&mut self.spellings.entry(self.symbols.vars[var].word()?).next_binder);
            }
            Event::Global(fun) => self.names.funs[fun]?,
            Event::Prim(prim) => self.prims[prim as usize],
            Event::Keyword(keyword) => self.keywords[keyword as usize],
            Event::Word(word) => word,
            Event::Enter | Event::Leave | Event::Group { .. } => return None,
        };
        Some(&mut self.spellings.entry(mentioned).next_mention)
    }

    /// Chains each event to the next about the same thing, in one backward pass.
    fn link(&mut self) {
        self.next.clear();
        self.next.resize(self.events.len(), None);
        let mut ends = vec![];
        for i in (0..self.events.len()).rev() {
            match self.events[i] {
                Event::Leave => ends.push(i as u32),
                Event::Enter => self.next[i] = ends.pop(),
                event @ (Event::Group { .. }
                | Event::Bind(_)
                | Event::Use(_)
                | Event::Global(_)
                | Event::Prim(_)
                | Event::Keyword(_)
                | Event::Word(_)) => {
                    self.next[i] = self.chain(event).and_then(|chain| chain.replace(i as u32))
                }
            }
        }
    }

    /// Names each binder, in one forward pass.
    fn choose(&mut self) {
        let (mut scopes, mut hidden) = (Vec::<Scope>::new(), vec![]);
        for i in 0..self.events.len() {
            match self.events[i] {
                Event::Enter => {
                    let values = scopes.last().map_or(0, |outer| outer.values);
                    scopes.push(Scope {
                        end: self.next[i].unwrap_or(0),
                        hidden: hidden.len(),
                        values,
                    });
                }
                Event::Leave => {
                    for (word, holder) in
                        hidden.drain(scopes.pop().map_or(0, |scope| scope.hidden)..).rev()
                    {
                        self.spellings[word].holder = holder;
                    }
                }
                Event::Group { size, are_parameters } => {
                    let Some(scope) = scopes.last_mut() else { continue };
                    // The user's names choose first.
                    for written in [true, false] {
                        for at in i + 1..=i + size as usize {
                            let Event::Bind(var) = self.events[at] else { continue };
                            if self.symbols.vars[var].word().is_some() == written {
                                let word = self.spelling(var, i as u32, are_parameters, scope);
                                self.names.vars[var] = Some(word);
                                hidden.push((
                                    word,
                                    self.spellings.entry(word).holder.replace((var, i as u32)),
                                ));
                            }
                        }
                    }
                }
                event @ (Event::Bind(_)
                | Event::Use(_)
                | Event::Global(_)
                | Event::Prim(_)
                | Event::Keyword(_)
                | Event::Word(_)) => {
                    let next = self.next[i];
                    if let Some(chain) = self.chain(event) {
                        *chain = next;
                    }
                }
            }
        }
    }

    /// The name for `var`, which is bound in the group that starts at event `group`.
    fn spelling(&mut self, var: VarId, group: u32, is_parameter: bool, scope: &mut Scope) -> Word {
        let hint = self.symbols.vars[var].hint;
        let series = match hint {
            Hint::Written(word) if word == self.wildcard => return word,
            Hint::Written(mut word) => {
                while self.would_capture(word, group, scope) {
                    word = self.names.words.intern(&format!("{}*", &self.names.words[word]));
                }
                return word;
            }
            _ if !is_parameter && self.uses[var].is_none() => return self.wildcard,
            Hint::Suggested(word)
                if !self.spellings.entry(word).is_global
                    && !self.would_capture(word, group, scope) =>
            {
                return word;
            }
            Hint::Value | Hint::Suggested(_) | Hint::Hole => 0,
            Hint::Continuation => 1,
            Hint::Function => 2,
        };
        let is_temporary = series == 0 && hint != Hint::Hole && !is_parameter;
        let model = is_parameter.then(|| self.names.vars[*self.models.get(&var)?]).flatten();
        let place = |model| self.series[series].iter().position(|&word| word == model);
        let mut n = if is_temporary { scope.values } else { model.and_then(place).unwrap_or(0) };
        loop {
            while self.series[series].len() <= n {
                let number =
                    Some(self.series[series].len()).filter(|&n| n > 0).map(|n| n.to_string());
                let word = self.names.words.intern(&format!(
                    "{}{}",
                    ["v", "k", "f"][series],
                    number.unwrap_or_default()
                ));
                self.series[series].push(word);
            }
            let word = self.series[series][n];
            n += 1;
            let Spelling { holder, next_binder, is_global, .. } = *self.spellings.entry(word);
            // A parameter's name must not depend on what some branch binds.
            let is_wanted = !is_parameter && next_binder.is_some_and(|binder| binder < scope.end);
            let hides = holder.is_some_and(|(other, _)| {
                matches!(hint, Hint::Value | Hint::Suggested(_))
                    || self.symbols.vars[other].word().is_some()
            });
            if !(is_global || is_wanted || hides || self.would_capture(word, group, scope)) {
                scope.values = if is_temporary { n } else { scope.values };
                return word;
            }
        }
    }

    /// Whether binding `word` here would hide something that the rest of `scope` uses.
    fn would_capture(&mut self, word: Word, group: u32, scope: &Scope) -> bool {
        let spelling = self.spellings.entry(word);
        let next_use = match spelling.holder {
            Some((_, holder_group)) if holder_group == group => return true,
            Some((holder, _)) => self.uses[holder],
            None => spelling.next_mention,
        };
        next_use.is_some_and(|at| at < scope.end)
    }
}
