//! How an argument of a public method becomes a field of its request.

use anyhow::{Result, bail};

use super::{identifier, type_argument};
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
    /// `declared` is its type in the definition, and `parameters` are the handle's.
    pub(super) fn new(
        name: &str,
        declared: &str,
        field: &Field,
        parameters: &[String],
    ) -> Result<Self> {
        let name = rust::snake_name(name);
        let is_parameter = |ty: &str| parameters.iter().any(|parameter| parameter == ty);
        let borrowed = |parameter: &str| (parameter.to_owned(), format!("Q{parameter}"));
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
        match (&field.ty, declared) {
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
            (Type::Data, _) if is_parameter(declared) => {
                argument.ty = format!("&Q{declared}");
                argument.field = format!("&out.data({name})");
                argument.borrowed_form = Some(borrowed(declared));
            }
            (Type::Data, "any") => {
                argument.ty = "&(impl ToData + ?Sized)".to_owned();
                argument.field = format!("&out.data({name})");
            }
            (Type::Data, _) if is_named_type(declared) => {
                argument.ty = format!("impl Borrow<{}>", identifier(declared)?);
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
        if field.nullable {
            argument.field = format!("Some({})", argument.field);
        }
        Ok(argument)
    }
}

fn is_named_type(declared: &str) -> bool {
    declared.starts_with(char::is_uppercase) && declared.len() > 1 && declared != "Duration"
}
