//! One public method on one handle: its signature, its request and its options.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use quote::quote;
use serde::Serialize;

use super::argument::Argument;
use super::context::{LateField, MethodContext};
use super::near_cache::{Invalidates, key_param};
use super::result::ReturnType;
use super::schema::OrderedMap;
use super::{expression, identifier, origin, type_argument};
use crate::model::Field;
use crate::rust;

#[derive(Default, Serialize)]
pub(crate) struct MethodView {
    pub(crate) name: String,
    origin: String,
    doc: String,
    generics: Vec<String>,
    arguments: Vec<String>,
    bounds: Vec<String>,
    call: String,
    returns: String,

    pub(super) request: String,
    fields: Vec<String>,
    fallible: bool,
    read: String,
    reads_values: bool,
    /// Calls on the `Call` that set its target, wait time and priority.
    modifiers: Vec<String>,
    #[serde(skip)]
    pub(crate) invalidates: Invalidates,
    invalidation: String,
    invalidation_key: String,
    hook: String,
    hook_key: String,
    around: String,
    late_fields: Vec<LateField>,

    /// On a view: the arguments for the wrapped handle, and the conversion for the result.
    passed: Vec<String>,
    parse_with: String,
}

impl MethodView {
    pub(super) fn new(context: &MethodContext<'_>) -> Result<Self> {
        let MethodContext { service_block, method, block, .. } = context;
        let name =
            identifier(&block.name.clone().unwrap_or_else(|| rust::snake_name(&method.name)))?;
        let doc = match context.primary {
            Some(primary) => format!("As [`{primary}::{name}`], {}", context.handle.doc),
            None => block.doc.clone(),
        };
        let lines = doc.trim().lines().map(|line| format!(" {line}").trim_end().to_owned());
        let return_type = ReturnType::new(block.returns.as_deref(), &method.response)?;
        let mut view = Self {
            name,
            origin: origin(context.service, &method.name),
            doc: quote!(#(#[doc = #lines])*).to_string(),
            call: identifier(block.call.as_deref().unwrap_or("Call"))?,
            returns: return_type.ty.clone(),
            request: rust::type_name(&method.name),
            invalidates: Invalidates::new(service_block.near_cache.as_ref(), method, block)?,
            ..Self::default()
        };
        let arguments = context.arguments()?;
        if context.handle.over.is_some() {
            view.delegate(context, &arguments, &return_type)?;
        } else {
            view.set_signature(context, &arguments, return_type);
            view.set_request_fields(context, &arguments)?;
            view.set_routing(context, &arguments)?;
            view.set_wrappers(context, &arguments)?;
        }
        // A comment at the end of a line would become part of a string that spans lines.
        if view
            .fields
            .iter()
            .chain([&view.hook_key, &view.invalidation_key])
            .any(|code| code.contains('\n'))
        {
            view.origin = r#""""#.to_owned();
        }
        Ok(view)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn has_result(&self) -> bool {
        !self.read.is_empty()
    }

    fn set_signature(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &[(&Field, Argument)],
        return_type: ReturnType,
    ) {
        let add = |list: &mut Vec<String>, item: &String| {
            list.extend((!list.contains(item)).then(|| item.clone()))
        };
        // These come first, as they are the ones that a caller may have to name.
        for free in return_type.deserialized.iter().filter(|ty| !context.parameters.contains(ty)) {
            add(&mut self.generics, free);
            add(&mut self.bounds, &format!("{free}: Send + 'static"));
        }
        for (_, argument) in arguments {
            self.arguments.push(format!("{}: {}", argument.name, argument.ty));
            argument.borrowed_form.iter().for_each(|(_, form)| add(&mut self.generics, form));
            argument.bounds.iter().for_each(|bound| add(&mut self.bounds, bound));
        }
        return_type
            .deserialized
            .iter()
            .for_each(|ty| add(&mut self.bounds, &format!("{ty}: FromData")));
        self.bounds = merge_bounds(&self.bounds);
        (self.read, self.reads_values) = (return_type.read, !return_type.deserialized.is_empty());
    }

    fn set_request_fields(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &[(&Field, Argument)],
    ) -> Result<()> {
        let (options, request) = (context.options()?, &context.method.request);
        let invalidating = match (&context.service_block.near_cache, self.invalidates) {
            (Some(near_cache), Invalidates::Key) => &near_cache.given,
            _ => OrderedMap::empty(),
        };
        for (name, _) in context.block.given.iter().chain(invalidating.iter()) {
            ensure!(
                request.field(name).is_some(),
                "`given` names `{name}`, which the request lacks"
            );
        }
        for field in &request.fields {
            let given = [&context.block.given, invalidating, &context.handle.given, options]
                .into_iter()
                .find_map(|given| given.get(&field.name));
            let value =
                match (arguments.iter().find(|(filled, _)| filled.name == field.name), given) {
                    (Some((_, argument)), _) => argument.field.clone(),
                    (None, Some(given)) => expression(given)?,
                    (None, None) => {
                        bail!("nothing fills `{}`: put it in `args` or `given`", field.name)
                    }
                };
            let name = rust::snake_name(&field.name);
            self.fields.push(if value == name { name } else { format!("{name}: {value}") });
        }
        self.fallible = arguments.iter().any(|(_, argument)| argument.fallible);
        self.late_fields = context.late_fields()?;
        Ok(())
    }

    fn set_routing(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &[(&Field, Argument)],
    ) -> Result<()> {
        match (context.method.partition_identifier.as_deref(), context.method.key()) {
            (None, _) => {}
            (Some("name"), _) => self.modifiers.push("to(self.object().home())".to_owned()),
            (Some("random"), _) => self.modifiers.push("to(arguments::any_partition())".to_owned()),
            (_, Some(key)) => {
                self.hook_key = context.key_expression(key, arguments)?.unwrap_or_default();
            }
            (Some(other), None) => {
                bail!("a request that is routed by `{other}` needs a hand-written method")
            }
        }
        if let Some(to) = context.block.to.as_deref() {
            let is_borrowed = |(_, argument): &(_, Argument)| {
                argument.name == to && argument.ty.starts_with("impl Borrow")
            };
            ensure!(arguments.iter().any(is_borrowed), "`to` must be an argument of a named type");
            self.modifiers.push(format!("to({to}.borrow().target(&self.object().cluster))"));
        }
        if let Some(waits) = context.block.waits.as_deref() {
            let is_duration =
                |(_, argument): &(_, Argument)| argument.name == waits && argument.ty == "Duration";
            ensure!(
                waits == "forever" || arguments.iter().any(is_duration),
                "`waits` must be `forever` or a Duration argument"
            );
            self.modifiers.push(format!(
                "waiting({})",
                if waits == "forever" { "Duration::MAX" } else { waits }
            ));
        }
        self.modifiers.extend(context.handle.urgent.then(|| "urgent()".to_owned()));
        Ok(())
    }

    /// The handle's methods that wrap the call: the invalidation, then `hook`, then `around`.
    fn set_wrappers(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &[(&Field, Argument)],
    ) -> Result<()> {
        let near_cache = context.service_block.near_cache.as_ref();
        let invalidation = near_cache.and_then(|cache| cache.hook(self.invalidates));
        self.invalidation = invalidation.map(identifier).transpose()?.unwrap_or_default();
        if let (Some(_), Invalidates::Key, Some(key)) =
            (invalidation, self.invalidates, key_param(context.method))
        {
            self.invalidation_key = context.key_expression(key, arguments)?.with_context(|| {
                format!(
                    "to be invalidated, `{}` must be in `args` or the handle's `given`",
                    key.name
                )
            })?;
        }
        let hook = context.block.hook().filter(|&hook| Some(hook) != invalidation);
        self.hook = hook.map(identifier).transpose()?.unwrap_or_default();
        if let Some(around) = context.block.around.as_deref() {
            ensure!(context.block.call.is_some(), "`around` needs a `call`");
            self.around = identifier(around)?;
        }
        Ok(())
    }

    fn delegate(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &[(&Field, Argument)],
        return_type: &ReturnType,
    ) -> Result<()> {
        let conversion = |parameter: &str| {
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
        match (return_type.deserialized.as_slice(), type_argument(&return_type.ty, "Option")) {
            ([], _) => {}
            ([parameter], Some(_)) => self.parse_with = conversion(parameter)?,
            _ => bail!("a view cannot convert a result of type `{}`", return_type.ty),
        }
        Ok(())
    }
}

/// Joins `K: A` and `K: B` into `K: A + B`.
fn merge_bounds(bounds: &[String]) -> Vec<String> {
    let mut joined = BTreeMap::<&str, Vec<&str>>::new();
    for (ty, bound) in bounds.iter().filter_map(|bound| bound.split_once(": ")) {
        joined.entry(ty).or_default().push(bound);
    }
    joined.into_iter().map(|(ty, bounds)| format!("{ty}: {}", bounds.join(" + "))).collect()
}
