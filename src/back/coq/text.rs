//! Lines of Coq, and the user's text as its strings and comments.

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::support::deep;

const WIDTH: usize = 100;

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a>>;

pub(super) fn render(doc: Doc) -> String {
    let text = deep(|| doc.pretty(WIDTH).to_string());
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// Words or sentences in lines, of which all but the first are indented.
pub(super) fn filled(items: impl IntoIterator<Item = String>, indent: isize) -> String {
    let arena = Arena::new();
    render(arena.intersperse(items, arena.softline()).nest(indent))
}

/// A term of type `string`. One with a control character is given by its bytes.
pub(super) fn string(text: &str) -> String {
    if text.chars().any(|c| c.is_control() || c.is_whitespace() && c != ' ') {
        let bytes: Vec<String> = text.bytes().map(|byte| byte.to_string()).collect();
        format!("(bytes [{}]%Z)", bytes.join("; "))
    } else {
        format!("\"{}\"", text.replace('"', "\"\""))
    }
}

/// Text that cannot end the comment that it stands in, or start a string or another comment.
pub(super) fn inert(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace('"', "'");
    text.replace("(*", "( *").replace("*)", "* )")
}
