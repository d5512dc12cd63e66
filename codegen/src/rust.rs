//! How the names, types and docs of the definitions are spelled in Rust.

use heck::{ToSnakeCase, ToUpperCamelCase};
use quote::quote;

use crate::model::{Field, Type};

/// The names that generated modules use for other things.
#[rustfmt::skip]
pub(crate) const RESERVED_TYPES: &[&str] = &[
    "Bytes", "Data", "DataSource", "Decode", "Encode", "Err", "Event", "Listen", "Message", "None",
    "Ok", "Operation", "Option", "Reader", "Request", "RequestMessage", "Response", "Result",
    "Self", "Some", "SqlPage", "String", "Uuid", "Vec", "Writer",
];

/// The modules that lie beside those of the services.
pub(crate) const RESERVED_MODULES: &[&str] = &["errors", "r#mod", "sql_page", "types"];

/// The name of a struct or a variant.
pub fn type_name(name: &str) -> String {
    name.to_upper_camel_case()
}

/// The name of a field, a function or a module, escaped if it is a keyword.
pub fn snake_name(name: &str) -> String {
    let name = name.to_snake_case();
    match name.as_str() {
        "crate" | "self" | "super" => format!("{name}_"),
        _ if name == "gen" || syn::parse_str::<syn::Ident>(&name).is_err() => format!("r#{name}"),
        _ => name,
    }
}

/// The type of a field that was decoded. Custom types get `prefix` before their names.
pub fn owned_type(field: &Field, prefix: &str) -> String {
    optional(owned(&field.ty, prefix), field.nullable || field.newer)
}

/// The type of a field of a request, which borrows for `'a`.
pub fn borrowed_type(field: &Field, prefix: &str) -> String {
    let ty = match &field.ty {
        Type::String => "&'a str".to_owned(),
        Type::Data => "&'a dyn DataSource".to_owned(),
        Type::ByteArray => "&'a [u8]".to_owned(),
        ty if ty.fixed_size().is_some() => owned(ty, prefix),
        ty => match item(ty, prefix) {
            Some(item) => format!("&'a [{item}]"),
            None => format!("&'a {}", owned(ty, prefix)),
        },
    };
    optional(ty, field.nullable)
}

fn owned(ty: &Type, prefix: &str) -> String {
    match ty {
        Type::Boolean => "bool".to_owned(),
        Type::Byte => "i8".to_owned(),
        Type::Int => "i32".to_owned(),
        Type::Long => "i64".to_owned(),
        Type::Float => "f32".to_owned(),
        Type::Uuid => "Uuid".to_owned(),
        Type::String => "String".to_owned(),
        Type::Data => "Data".to_owned(),
        Type::ByteArray => "Bytes".to_owned(),
        Type::SqlPage => format!("{prefix}SqlPage"),
        Type::Custom(name) => format!("{prefix}{}", type_name(name)),
        Type::List(_) | Type::NullableList(_) | Type::Entries(..) | Type::NullableEntries(..) => {
            format!("Vec<{}>", item(ty, prefix).unwrap_or_default())
        }
    }
}

/// The type of the items, if `ty` is a collection.
fn item(ty: &Type, prefix: &str) -> Option<String> {
    match ty {
        Type::List(item) => Some(owned(item, prefix)),
        Type::NullableList(item) => Some(optional(owned(item, prefix), true)),
        Type::Entries(key, value) => {
            Some(format!("({}, {})", owned(key, prefix), owned(value, prefix)))
        }
        Type::NullableEntries(key, value) => {
            Some(format!("({}, Option<{}>)", owned(key, prefix), owned(value, prefix)))
        }
        _ => None,
    }
}

fn optional(ty: String, is_optional: bool) -> String {
    if is_optional { format!("Option<{ty}>") } else { ty }
}

/// Doc attributes that show `text` as it is: it becomes neither code, a doctest, a link nor HTML.
pub fn plain_doc(text: &str) -> String {
    const WIDTH: usize = 88;
    let is_gap = |c: char| {
        let turns_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        c.is_whitespace() || c.is_control() || turns_text
    };
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(is_gap).filter(|word| !word.is_empty()) {
        // A line that starts with anything but a letter could start a list or a heading.
        let may_break = word.starts_with(char::is_alphabetic);
        let mut line = (lines.pop_if(|line| !may_break || line.len() + word.len() < WIDTH))
            .unwrap_or_default();
        line.push(' ');
        for c in word.chars() {
            if "\\`*_[]<>#~&".contains(c) {
                line.push('\\');
            }
            line.push(c);
        }
        lines.push(line);
    }
    quote!(#(#[doc = #lines])*).to_string()
}
