//! How the result of a public method is read from its response.

use anyhow::{Context, Result, bail, ensure};

use super::schema::MethodBlock;
use super::syntax::{expression, identifier, rust_type, type_argument, type_pair, type_parameters};
use crate::model::{Record, Type};
use crate::rust;

pub(super) struct ReturnType {
    pub(super) ty: String,
    /// The expression that reads it from `response`; empty if the response is ignored.
    pub(super) read: String,
    /// The types in it that are deserialized.
    pub(super) deserialized: Vec<String>,
}

impl ReturnType {
    pub(super) fn new(block: &MethodBlock, response: &Record) -> Result<Self> {
        let Some(declared) = block.returns.as_deref().map(str::trim) else {
            ensure!(block.read.is_none(), "`read` needs `returns`");
            return Ok(Self { ty: "()".to_owned(), read: String::new(), deserialized: Vec::new() });
        };
        let field = response.fields.first().filter(|field| !field.newer);
        let field =
            field.context("`returns` needs a response whose first field every member sends")?;
        let value = format!("response.{}", rust::snake_name(&field.name));
        match (&block.read, &block.then) {
            (None, None) => {}
            (Some(read), _) => {
                let deserialized = type_parameters(declared).map(String::from).collect();
                return Ok(Self {
                    ty: rust_type(declared)?,
                    read: expression(read)?,
                    deserialized,
                });
            }
            (None, Some(_)) => {
                let read = format!("Ok({value})");
                return Ok(Self { ty: rust_type(declared)?, read, deserialized: Vec::new() });
            }
        }
        let (optional, list) = (type_argument(declared, "Option"), type_argument(declared, "Vec"));
        let pair = list.and_then(type_pair);

        let (read, deserialized) = match (&field.ty, field.nullable, declared) {
            (Type::Boolean, _, "bool")
            | (Type::Int, _, "i32")
            | (Type::Long, _, "i64")
            | (Type::String, false, "String") => (format!("Ok({value})"), vec![]),
            (Type::Int | Type::Long, _, "usize") => (format!("arguments::size({value})"), vec![]),
            (Type::Int, _, "Option<usize>") | (Type::Long, _, "Option<i64>") => {
                (format!("Ok(arguments::unless_negative({value}))"), vec![])
            }
            (Type::Data, true, _) if declared.len() == 1 => {
                (format!("values.value(&arguments::present({value})?)"), vec![declared])
            }
            (Type::Data, true, _) if optional.is_some() => {
                (format!("values.optional({value}.as_ref())"), optional.into_iter().collect())
            }
            (Type::List(item), false, _) if **item == Type::Data && list.is_some() => {
                (format!("values.list(&{value})"), list.into_iter().collect())
            }
            (Type::Entries(key, item), false, _)
                if (&**key, &**item) == (&Type::Data, &Type::Data) && pair.is_some() =>
            {
                (format!("values.entries(&{value})"), pair.into_iter().flatten().collect())
            }
            _ => bail!(
                "a result of type `{declared}` cannot be read from `{}`, which is {}",
                field.name,
                field.type_name
            ),
        };
        let deserialized =
            deserialized.into_iter().map(|ty| identifier(ty.trim())).collect::<Result<_>>()?;
        Ok(Self { ty: declared.to_owned(), read, deserialized })
    }
}
