//! The user's text as Coq's strings and comments.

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
