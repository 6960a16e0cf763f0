//! Formulas as LaTeX.

use indexmap::IndexMap;

use super::text::{Text, letters};
use crate::back::spellings::Spellings;
use crate::figure::{Formula, Style, is_whole_word};
use crate::support::deep;

/// TeX allows no more parameters. A wider record's macro takes its fields as one.
const MOST_PARAMETERS: usize = 9;
const COMMA: &str = "\\semtComma ";

/// Writes mathematics, and collects a macro for each record that it meets.
pub(super) struct Math {
    macros: Spellings<(String, usize)>,
    /// The definition of each record's macro.
    pub definitions: IndexMap<String, String>,
    pub text: Text,
}

impl Math {
    pub fn new(fixed: &str) -> Math {
        let reserved =
            fixed.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| word.starts_with("semt"));
        Math {
            macros: Spellings::new(reserved, |name, n| {
                format!("{name}Alt{}", letters(&n.to_string()))
            }),
            definitions: IndexMap::new(),
            text: Text::default(),
        }
    }

    pub fn formula(&mut self, formula: &Formula) -> String {
        self.with_fields(formula, &[])
    }

    fn with_fields(&mut self, formula: &Formula, fields: &[String]) -> String {
        deep(|| match formula {
            Formula::Name(Style::Variable, name) => self.text.name("semtVariable", name),
            Formula::Name(Style::Function, name) => self.text.name("semtFunction", name),
            Formula::Name(Style::Tag, name) if is_whole_word(name) => {
                self.text.styled("semtTag", name)
            }
            Formula::Name(Style::Tag, name) => self.text.name("semtTag", name),
            Formula::Name(Style::Type, name) => self.text.name("semtType", name),
            Formula::Name(Style::Keyword, word) => self.text.styled("semtKeyword", word),
            Formula::Name(Style::Number, digits) => self.text.styled("mathrm", digits),
            Formula::Name(Style::Literal, text) => self.text.styled("semtString", text),
            Formula::Sign(text) if text.is_empty() => "\\,".into(),
            Formula::Sign(text) if text == "(" => "(\\penalty600 ".into(),
            Formula::Sign(text) => self.text.signs(text),
            Formula::Operator(text) => {
                let class = if ["+", "−", "×", "/", "∧", "∨"].contains(&&**text) {
                    "bin"
                } else {
                    "rel"
                };
                format!(" \\math{class}{{{}}} ", self.text.signs(text))
            }
            Formula::Space => "\\penalty300\\ ".into(),
            Formula::ThinSpace => "\\penalty300\\,".into(),
            Formula::Comma => COMMA.into(),
            Formula::Break => "\\allowbreak ".into(),
            Formula::Row(items) => {
                items.iter().map(|item| self.with_fields(item, fields)).collect()
            }
            Formula::Configuration(parts) => {
                let [mode, parts] = parts.each_ref().map(|part| self.with_fields(part, fields));
                format!("\\semtConfiguration{{{mode}}}{{{parts}}}")
            }
            Formula::Filled { record, shape, fields } => {
                let fields: Vec<String> = fields.iter().map(|field| self.formula(field)).collect();
                match record {
                    Some(record) => self.record(record, shape, &fields),
                    None => self.with_fields(shape, &fields),
                }
            }
            Formula::Field(i) => fields[*i].clone(),
            Formula::Node(_) => unreachable!("a figure has no values"),
        })
    }

    /// A call of the record's macro, which is defined on first use.
    fn record(&mut self, name: &str, shape: &Formula, fields: &[String]) -> String {
        let count = fields.len();
        let command = self.macros.get((name.into(), count), || format!("semt{}", letters(name)));
        if count > MOST_PARAMETERS {
            let (all, own) = (fields.join(COMMA), self.with_fields(shape, fields));
            return format!("\\ifdefined\\{command}\\{command}{{{all}}}\\else {own}\\fi ");
        }
        if !self.definitions.contains_key(&command) {
            let body =
                self.with_fields(shape, &Vec::from_iter((1..=count).map(|i| format!("#{i}"))));
            let definition = format!("\\SemtRecord{{\\{command}}}{{{count}}}{{{body}}}");
            self.definitions.insert(command.clone(), definition);
        }
        let arguments: String = fields.iter().map(|field| format!("{{{field}}}")).collect();
        format!("\\{command}{}", if count == 0 { " " } else { &arguments })
    }
}
