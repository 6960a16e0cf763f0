//! Where each function returns to.
//!
//! Functions that tail calls connect share one switch over the places that call
//! any of them. Most helpers have one such place, so their return is a plain jump.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;

const EXIT: &str = "after_";
const CHECK_HEAP: &str = "  if (next > limit) {\n    RESERVE(1);\n    *top++ = result;\n    COLLECT();\n    result = *--top;\n  }\n";

/// Functions are known by their labels.
#[derive(Default)]
pub(super) struct Returns {
    functions: IndexSet<String>,
    tail_calls: Vec<(usize, usize)>,
    /// The callee of each other call; its resumption is numbered from 1.
    callees: Vec<usize>,
    returning: IndexSet<usize>,
}

impl Returns {
    fn index(&mut self, label: &str) -> usize {
        self.functions.insert_full(label.into()).0
    }

    pub fn tail_call(&mut self, caller: &str, callee: &str) {
        let edge = (self.index(caller), self.index(callee));
        self.tail_calls.push(edge);
    }

    /// The number of the place where the caller resumes.
    pub fn call(&mut self, callee: &str) -> usize {
        let callee = self.index(callee);
        self.callees.push(callee);
        self.callees.len()
    }

    /// The label that `function` jumps to with its result.
    pub fn exit(&mut self, function: &str) -> String {
        let index = self.index(function);
        self.returning.insert(index);
        format!("{EXIT}{function}")
    }

    /// The code after all functions, which pops a return address and jumps there.
    pub fn switches(mut self, main: &str) -> String {
        let main = self.index(main);
        let mut groups = UnionFind::<usize>::new(self.functions.len());
        for &(caller, callee) in &self.tail_calls {
            groups.union(caller, callee);
        }
        // For each group, its labels and where it may go on.
        let mut exits: IndexMap<usize, (String, Vec<(usize, String)>)> = IndexMap::new();
        for (n, &callee) in (1..).zip(&self.callees) {
            exits.entry(groups.find(callee)).or_default().1.push((n, format!("goto resume{n};")));
        }
        exits.entry(groups.find(main)).or_default().1.push((0, "return result;".into()));
        for &function in &self.returning {
            exits.entry(groups.find(function)).or_default().0 +=
                &format!("{EXIT}{}:\n", self.functions[function]);
        }
        let mut out = String::new();
        for (labels, places) in exits.values() {
            out += &format!("\n{labels}{CHECK_HEAP}  switch (*--top) {{\n");
            for (i, (n, jump)) in places.iter().enumerate() {
                let is_last = i + 1 == places.len();
                let case = if is_last { "default".into() } else { format!("case INTEGER({n})") };
                out += &format!("    {case}: {jump}\n");
            }
            out += "  }\n";
        }
        out
    }
}
