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

/// A term of type `string`. A character that would not show is given by its bytes.
pub(crate) fn string(text: &str) -> String {
    let is_hidden = |c: char| c.is_control() || c.is_whitespace() && c != ' ';
    let (chars, mut parts) = (Vec::from_iter(text.chars()), vec![]);
    for run in chars.chunk_by(|&a, &b| is_hidden(a) == is_hidden(b)) {
        let part = String::from_iter(run);
        parts.push(if is_hidden(run[0]) {
            format!("bytes [{}]%Z", Vec::from_iter(part.bytes().map(|b| b.to_string())).join("; "))
        } else {
            format!("\"{}\"", part.replace('"', "\"\""))
        });
    }
    match &parts[..] {
        [] => "\"\"".into(),
        [only] if only.starts_with('"') => only.clone(),
        _ => format!("(({})%string)", parts.join(" ++ ")),
    }
}

/// Text that cannot end the comment that it stands in, or start a string or another comment.
pub(super) fn inert(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace('"', "'");
    text.replace("(*", "( *").replace("*)", "* )")
}
