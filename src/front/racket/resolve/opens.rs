//! A library that is imported whole, perhaps under a prefix or without some of its names.

use crate::front::racket::library::{Imported, Library};
use crate::syntax::NodeId;

/// All the names of a library. They are looked up when they are used, since there are thousands.
#[derive(Clone)]
pub(in crate::front::racket) struct Open {
    source: Opened,
    prefix: String,
    /// The names that are left out, with their prefix.
    except: Vec<String>,
}

#[derive(Clone, Copy)]
enum Opened {
    Known(&'static Library),
    /// A module of which nothing is known, by the form that names it.
    Unread(NodeId),
}

impl Open {
    pub(super) fn new(library: &'static Library) -> Open {
        Open { source: Opened::Known(library), prefix: String::new(), except: vec![] }
    }

    pub(super) fn of_unread(spec: NodeId) -> Open {
        Open { source: Opened::Unread(spec), prefix: String::new(), except: vec![] }
    }

    pub(super) fn leave_out(&mut self, word: &str) {
        self.except.push(word.into());
    }

    pub(super) fn add_prefix(&mut self, prefix: &str) {
        for word in self.except.iter_mut().chain([&mut self.prefix]) {
            word.insert_str(0, prefix);
        }
    }

    /// What the library itself calls `word`.
    fn inner<'w>(&self, word: &'w str) -> Option<&'w str> {
        word.strip_prefix(&self.prefix).filter(|_| self.except.iter().all(|other| other != word))
    }

    /// The form that names it, if it cannot be read.
    pub fn unread(&self) -> Option<NodeId> {
        if let Opened::Unread(spec) = self.source { Some(spec) } else { None }
    }

    pub fn may_hide(&self, word: &str) -> bool {
        self.unread().is_some() && self.inner(word).is_some()
    }

    /// The standard names to which it gives another meaning.
    pub(super) fn hidden_names(&self) -> Vec<&'static str> {
        let Opened::Known(library) = self.source else { return vec![] };
        library.own_names().filter(|&name| self.inner(name) == Some(name)).collect()
    }
}

pub(in crate::front::racket) fn search_libraries(opens: &[Open], word: &str) -> Option<Imported> {
    opens.iter().rev().find_map(|open| match open.source {
        Opened::Known(library) => library.get(open.inner(word)?),
        Opened::Unread(_) => None,
    })
}
