//! A method of a view, which converts and calls the same method of the handle below.

use anyhow::{Context, Result, bail, ensure};

use super::{Arguments, MethodView};
use crate::proxy::argument::Argument;
use crate::proxy::context::MethodContext;
use crate::proxy::result::ReturnType;
use crate::proxy::schema::MethodBlock;
use crate::proxy::syntax::{identifier, type_argument};

impl MethodView {
    pub(super) fn delegate(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &Arguments<'_>,
        return_type: &ReturnType,
    ) -> Result<()> {
        let MethodBlock { read, then, convert, .. } = context.block;
        ensure!(
            read.is_none() && then.is_none() && convert.is_empty(),
            "a view cannot have a method with `read`, `then` or `convert`"
        );
        let conversion = |parameter: &String| {
            let field = context.handle.converts.get(parameter);
            identifier(field.with_context(|| format!("the view does not convert `{parameter}`"))?)
        };
        for (_, Argument { name, ty, borrowed_form, item_parameter, .. }) in arguments {
            let (ty, passed) = match (borrowed_form, item_parameter) {
                (Some((parameter, _)), _) => (
                    format!("&{parameter}"),
                    format!("&self.{}.format({name})?", conversion(parameter)?),
                ),
                (_, Some(parameter)) => {
                    let field = conversion(parameter)?;
                    (
                        ty.clone(),
                        format!("items::formatted({name}, |item| self.{field}.format(item))?"),
                    )
                }
                _ => (ty.clone(), name.clone()),
            };
            self.fallible |= borrowed_form.is_some() || item_parameter.is_some();
            self.arguments.push(format!("{name}: {ty}"));
            self.passed.push(passed);
        }
        let is = |wrapper| type_argument(&return_type.ty, wrapper).is_some();
        match &return_type.deserialized[..] {
            [] => {}
            [parameter] if is("Option") => self.parse_with = conversion(parameter)?,
            parameters if is("Vec") => {
                self.parse_items_with = parameters.iter().map(conversion).collect::<Result<_>>()?;
            }
            _ => bail!("a view cannot convert a result of type `{}`", return_type.ty),
        }
        // A method that lists what is stored, and takes no key or value, serializes none.
        self.impl_block.stored_bounds =
            if is("Vec") && !self.fallible { "FromData" } else { "ToData + FromData" };
        Ok(())
    }
}
