//! The one global store, with who depends on each address and what has changed.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::sets::{Element, Set, SetId, Sets};
use crate::ir::{FunId, Symbols, VarId};
use crate::support::{Id, IdVec, ids};

ids! {
    /// Variables come first, then the results of functions, then made-up addresses.
    Address,
    /// A step of the machine that must be taken again when an address grows.
    WatcherId,
    LinkId,
}

impl Address {
    pub fn of_var(var: VarId) -> Address {
        Address::new(var.index())
    }
}

#[derive(Clone, Copy)]
enum Dependent {
    Copy(Address),
    Watcher(WatcherId),
}

#[derive(Clone, Default)]
struct Cell {
    /// What the dependents have seen.
    seen: Set,
    /// What has arrived since. One arrival is the usual case and needs no vector.
    arrival: Set,
    has_more: bool,
    dependents: Option<LinkId>,
    fan_out: u32,
    /// The round in which it was last published.
    round: u32,
}

/// An address with more dependents is published only when all else is quiet,
/// so that it hands on many values at once.
const HUB: u32 = 16;

#[derive(Clone, Default)]
pub(super) struct Store {
    pub sets: Sets,
    cells: IdVec<Address, Cell>,
    links: IdVec<LinkId, (Dependent, Option<LinkId>)>,
    /// The other arrivals of the cells that have several.
    more: FxHashMap<Address, Vec<SetId>>,
    vars: usize,
    funs: usize,
    /// Addresses with arrivals. Each is published once a round, and rounds
    /// alternate in direction, so a long chain settles in two whichever way it runs.
    this_round: Vec<Address>,
    next_round: Vec<Address>,
    hubs: Vec<Address>,
    round: u32,
    pub woken: Vec<WatcherId>,
}

/// What an address stands for in the program.
pub(super) enum Holder {
    Var(VarId),
    Result(FunId),
}

impl Store {
    pub fn new(symbols: &Symbols) -> Store {
        let (vars, funs) = (symbols.vars.len(), symbols.funs.len());
        Store {
            cells: (0..vars + funs).map(|_| Cell::default()).collect(),
            vars,
            funs,
            round: 1,
            ..Store::default()
        }
    }

    pub fn result_of(&self, fun: FunId) -> Address {
        Address::new(self.vars + fun.index())
    }

    pub fn holder(&self, address: Address) -> Option<Holder> {
        match address.index().checked_sub(self.vars) {
            None => Some(Holder::Var(VarId::new(address.index()))),
            Some(index) => (index < self.funs).then(|| Holder::Result(FunId::new(index))),
        }
    }

    pub fn fresh(&mut self) -> Address {
        self.cells.push(Cell::default())
    }

    /// An address that holds the new `value` and never grows.
    pub fn constant(&mut self, value: Element) -> Address {
        self.cells.push(Cell { seen: Some(self.sets.singleton(value)), ..Cell::default() })
    }

    pub fn get(&self, address: Address) -> Set {
        self.cells[address].seen
    }

    /// Lets `set` arrive at `address`. Dependents see it when the address is published.
    pub fn add(&mut self, address: Address, set: Set) {
        let cell = &mut self.cells[address];
        let Some(new) = set.filter(|_| set != cell.seen && set != cell.arrival) else { return };
        if let Some(earlier) = cell.arrival.replace(new) {
            cell.has_more = true;
            self.more.entry(address).or_default().push(earlier);
        } else if cell.round == self.round {
            self.next_round.push(address);
        } else {
            self.this_round.push(address);
        }
    }

    /// From now on `to` holds all that `from` does.
    pub fn copy(&mut self, from: Address, to: Address) {
        if from != to {
            self.link(from, Dependent::Copy(to));
            self.add(to, self.get(from));
        }
    }

    pub fn watch(&mut self, address: Address, watcher: WatcherId) {
        self.link(address, Dependent::Watcher(watcher));
        if self.get(address).is_some() {
            self.woken.push(watcher);
        }
    }

    fn link(&mut self, address: Address, dependent: Dependent) {
        let cell = &mut self.cells[address];
        cell.dependents = Some(self.links.push((dependent, cell.dependents)));
        cell.fan_out += 1;
    }

    /// The addresses that `address` is copied to.
    pub fn successors(&self, address: Address) -> impl Iterator<Item = Address> {
        std::iter::successors(self.cells[address].dependents, |&link| self.links[link].1)
            .filter_map(|link| match self.links[link].0 {
                Dependent::Copy(to) => Some(to),
                Dependent::Watcher(_) => None,
            })
    }

    /// Hands some arrivals on to their dependents. False when there are none left.
    pub fn propagate(&mut self) -> bool {
        if let Some(address) = self.this_round.pop() {
            if self.cells[address].fan_out > HUB {
                self.hubs.push(address);
            } else {
                self.publish(address);
            }
        } else if !self.next_round.is_empty() {
            self.round += 1;
            self.this_round = take(&mut self.next_round);
        } else if !self.hubs.is_empty() {
            self.round += 1;
            for hub in take(&mut self.hubs) {
                self.publish(hub);
            }
        } else {
            return false;
        }
        true
    }

    /// Merges the arrivals at `address`, and tells its dependents if it has grown.
    fn publish(&mut self, address: Address) {
        let cell = &mut self.cells[address];
        cell.round = self.round;
        let mut arrived = cell.arrival.take();
        if take(&mut cell.has_more) {
            let mut all = self.more.remove(&address).unwrap_or_default();
            all.extend(arrived);
            arrived = self.sets.union_all(&mut all);
        }
        let all = cell.seen.into_iter().chain(arrived).reduce(|a, b| self.sets.union(a, b));
        if all == cell.seen {
            return;
        }
        cell.seen = all;
        let mut next = cell.dependents;
        while let Some(link) = next {
            let dependent;
            (dependent, next) = self.links[link];
            match dependent {
                Dependent::Copy(to) => self.add(to, all),
                Dependent::Watcher(watcher) => self.woken.push(watcher),
            }
        }
    }
}
