//! Names in the two styles that Racket programs use.

/// `empty-env` as `EmptyEnv`.
pub(crate) fn camel(name: &str) -> String {
    let mut tag = String::new();
    for part in name.split(|c: char| !c.is_alphanumeric()) {
        let mut letters = part.chars();
        tag.extend(
            letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters),
        );
    }
    if tag.starts_with(|c: char| c.is_ascii_uppercase()) { tag } else { format!("Fun{tag}") }
}

/// `EmptyEnv` as `empty-env`; `App1` as `app1` if `whole`, else as `app`.
pub(crate) fn kebab(tag: &str, whole: bool) -> String {
    let mut name = String::new();
    for letter in tag
        .trim_end_matches(|c: char| !whole && (c.is_ascii_digit() || matches!(c, '_' | '*')))
        .chars()
    {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('-');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
