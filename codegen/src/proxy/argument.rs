//! How an argument of a public method becomes a field of its request.

use anyhow::{Result, bail};

use super::syntax::{expression, identifier, rust_type, type_argument, type_pair};
use crate::model::{Field, Type};
use crate::rust;

pub(super) struct Argument {
    pub(super) name: String,
    /// Its type in the signature.
    pub(super) ty: String,
    /// The expression for the field.
    pub(super) field: String,
    /// Whether that expression has a `?`.
    pub(super) fallible: bool,
    /// The handle's type parameter that it is a value of, with the name of its borrowed form.
    pub(super) borrowed_form: Option<(String, String)>,
    pub(super) bounds: Vec<String>,
    /// The handle's type parameter that it is a list of.
    pub(super) item_parameter: Option<String>,
}

impl Argument {
    /// `declared` is its type in the definition, `convert` the block's expression for its field, and
    /// `parameters` are the handle's.
    pub(super) fn new(
        name: &str,
        declared: &str,
        field: &Field,
        convert: Option<&str>,
        parameters: &[String],
    ) -> Result<Self> {
        let name = rust::snake_name(name);
        let is_parameter = |ty: &str| parameters.iter().any(|parameter| parameter == ty);
        let (declared, form) = match declared.split_once(" as ") {
            Some((parameter, form)) if is_parameter(parameter) => (parameter, identifier(form)?),
            _ => (declared, format!("Q{declared}")),
        };
        let mut argument = Self {
            ty: declared.to_owned(),
            field: name.clone(),
            name: identifier(&name)?,
            fallible: false,
            borrowed_form: None,
            bounds: Vec::new(),
            item_parameter: None,
        };
        let (optional, non_empty) =
            (type_argument(declared, "Option"), type_argument(declared, "NonEmpty"));
        let list = type_argument(declared, "Vec").or(non_empty);
        let pair = list.and_then(type_pair).filter(|pair| pair.iter().all(|ty| is_parameter(ty)));
        match (&field.ty, declared) {
            _ if convert.is_some() && !is_parameter(declared) => argument.ty = rust_type(declared)?,
            (Type::Boolean, "bool") | (Type::Int, "i32") | (Type::Long, "i64") => {}
            (Type::String, "str") => argument.ty = "&str".to_owned(),
            (Type::Long, "Duration") => argument.field = format!("arguments::millis({name})"),
            (Type::Int, "index") => {
                argument.ty = "usize".to_owned();
                argument.field = format!("arguments::index({name})");
            }
            (Type::Data, _) if field.nullable && optional.is_some_and(is_parameter) => {
                let parameter = optional.unwrap_or_default();
                argument.ty = format!("Option<&{parameter}>");
                argument.field = format!("&out.data(&{name})");
                argument.bounds.push(format!("{parameter}: ToData"));
            }
            _ if (field.ty == Type::Data || convert.is_some()) && is_parameter(declared) => {
                argument.ty = format!("&{form}");
                argument.field = format!("&out.data({name})");
                argument.borrowed_form = Some((declared.to_owned(), form));
            }
            (Type::Data, "any") => {
                argument.ty = "&(impl ToData + ?Sized)".to_owned();
                argument.field = format!("&out.data({name})");
            }
            (Type::Data, _) if is_named_type(declared) => {
                argument.ty = format!("impl Borrow<{}>", rust_type(declared)?);
                argument.field = format!("&out.data({name}.borrow())");
            }
            (Type::List(item), _) if **item == Type::Data && list.is_some_and(is_parameter) => {
                let parameter = list.unwrap_or_default();
                let items = format!("items::list::<{parameter}>(&out, {name})?");
                argument.ty = format!("impl IntoIterator<Item: BatchItem<{parameter}>>");
                argument.field = match non_empty {
                    Some(_) => format!("&arguments::non_empty({items}, {name:?})?"),
                    None => format!("&{items}"),
                };
                argument.bounds.push(format!("{parameter}: ToData"));
                (argument.item_parameter, argument.fallible) = (Some(parameter.to_owned()), true);
            }
            (Type::Entries(key, value), _)
                if (&**key, &**value) == (&Type::Data, &Type::Data)
                    && pair.is_some()
                    && non_empty.is_none() =>
            {
                let [key, value] = pair.unwrap_or_default();
                argument.ty = format!("impl IntoIterator<Item: BatchEntry<{key}, {value}>>");
                argument.field = format!("&items::entries::<{key}, {value}>(&out, {name})?");
                argument.bounds = vec![format!("{key}: ToData"), format!("{value}: ToData")];
                argument.fallible = true;
            }
            _ => bail!(
                "an argument of type `{declared}` cannot fill `{}`, which is {}",
                field.name,
                field.type_name
            ),
        }
        if let Some((parameter, form)) = &argument.borrowed_form {
            argument.bounds =
                vec![format!("{parameter}: Borrow<{form}>"), format!("{form}: ToData + ?Sized")];
        }
        if let Some(convert) = convert {
            (argument.field, argument.fallible) = (expression(convert)?, convert.contains('?'));
        } else if field.nullable {
            argument.field = format!("Some({})", argument.field);
        }
        Ok(argument)
    }
}

fn is_named_type(declared: &str) -> bool {
    let name = declared.split('<').next().unwrap_or(declared);
    name.starts_with(char::is_uppercase)
        && name.len() > 1
        && !["Duration", "NonEmpty", "Option", "Vec"].contains(&name)
}
