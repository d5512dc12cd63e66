//! One public method on one handle: its signature, its request and its options.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use quote::quote;
use serde::Serialize;

use super::argument::Argument;
use super::result::ReturnType;
use super::schema::{Handle, MethodBlock, OrderedMap, ServiceBlock};
use super::{expression, identifier, type_argument};
use crate::model::{Field, Method, Service, Type};
use crate::rust;

/// The definitions that one method on one handle is generated from.
pub(super) struct MethodContext<'a> {
    pub(super) service: &'a Service,
    pub(super) service_block: &'a ServiceBlock,
    pub(super) method: &'a Method,
    pub(super) block: &'a MethodBlock,
    pub(super) handle: &'a Handle,
    /// The type parameters of the service's first handle.
    pub(super) parameters: &'a [String],
    /// The name of the first handle, if `handle` is a secondary one.
    pub(super) primary: Option<&'a String>,
}

#[derive(Default, Serialize)]
pub(super) struct MethodView {
    pub(super) name: String,
    doc: String,
    generics: Vec<String>,
    arguments: Vec<String>,
    bounds: Vec<String>,
    call: String,
    returns: String,

    request: String,
    fields: Vec<String>,
    fallible: bool,
    read: String,
    reads_values: bool,
    /// Calls on the `Call` that set its target, wait time and priority.
    modifiers: Vec<String>,
    hook: String,
    hook_key: String,
    around: String,
    late_fields: Vec<LateField>,

    /// On a view: the arguments for the wrapped handle, and the conversion for the result.
    passed: Vec<String>,
    parse_with: String,
}

#[derive(Serialize)]
struct LateField {
    offset: usize,
    sibling: String,
}

impl MethodView {
    pub(super) fn new(context: &MethodContext<'_>) -> Result<Self> {
        let MethodContext { method, block, .. } = context;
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
            doc: quote!(#(#[doc = #lines])*).to_string(),
            call: identifier(block.call.as_deref().unwrap_or("Call"))?,
            returns: return_type.ty.clone(),
            request: rust::type_name(&method.name),
            ..Self::default()
        };
        let arguments = context.arguments()?;
        if context.handle.over.is_some() {
            view.delegate(context, &arguments, &return_type)?;
        } else {
            view.set_signature(context, &arguments, return_type);
            view.set_request_fields(context, &arguments)?;
            view.set_routing(context, &arguments)?;
        }
        Ok(view)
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
        for (name, _) in context.block.given.iter() {
            ensure!(
                request.field(name).is_some(),
                "`given` names `{name}`, which the request lacks"
            );
        }
        for field in &request.fields {
            let given = [&context.block.given, &context.handle.given, options]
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
        self.late_fields =
            options.iter().map(|(name, _)| context.late_field(name)).collect::<Result<_>>()?;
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
                self.hook_key = match arguments.iter().find(|(field, _)| field.name == key.name) {
                    Some((_, argument)) => argument.name.clone(),
                    None => context
                        .handle
                        .given
                        .get(&key.name)
                        .map(expression)
                        .transpose()?
                        .unwrap_or_default(),
                };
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
        self.hook = context.block.hook.as_deref().map(identifier).transpose()?.unwrap_or_default();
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

impl<'a> MethodContext<'a> {
    /// The block's arguments, without those that a secondary handle fills from its `given`.
    fn arguments(&self) -> Result<Vec<(&'a Field, Argument)>> {
        let mut arguments: Vec<(&Field, Argument)> = Vec::new();
        for (key, declared) in self.block.args.iter() {
            let (param, name) = key.split_once(" as ").unwrap_or((key, key));
            let field = self.method.request.field(param);
            let field = field
                .with_context(|| format!("`args` names `{param}`, which the request lacks"))?;
            let argument = Argument::new(name, declared, field, self.parameters)?;
            let clashes = |(other, earlier): &(&Field, Argument)| {
                other.name == param || earlier.name == argument.name
            };
            ensure!(!arguments.iter().any(clashes), "`args` has `{key}` twice");
            ensure!(
                !["out", "call", "decode", "prepare", "request"].contains(&&*argument.name),
                "an argument cannot be called `{name}`"
            );
            if self.primary.is_none() || self.handle.given.get(param).is_none() {
                arguments.push((field, argument));
            }
        }
        Ok(arguments)
    }

    /// The params that the call's options set, with their defaults.
    fn options(&self) -> Result<&'a OrderedMap> {
        let Some(call) = &self.block.call else {
            ensure!(self.block.sibling.is_none(), "`sibling` needs a `call`");
            return Ok(OrderedMap::empty());
        };
        self.service_block
            .calls
            .get(call)
            .with_context(|| format!("the service's `calls` lack `{call}`"))
    }

    fn late_field(&self, name: &str) -> Result<LateField> {
        let offset = |method: &Method| {
            method.request.field(name).filter(|field| field.ty == Type::Long)?.offset
        };
        if let Some(offset) = offset(self.method) {
            return Ok(LateField { offset, sibling: String::new() });
        }
        let missing = || format!("neither the request nor a `sibling` has the long `{name}`");
        let is_sibling = |method: &&Method| Some(&method.name) == self.block.sibling.as_ref();
        let sibling = self.service.methods.iter().find(is_sibling).with_context(missing)?;
        let layout = |field: &Field| (field.name.clone(), field.ty.clone(), field.nullable);
        let others = sibling.request.fields.iter().filter(|field| field.name != name).map(layout);
        let offset = offset(sibling).with_context(missing)?;
        ensure!(
            others.eq(self.method.request.fields.iter().map(layout))
                && offset == self.method.request.fixed_size(),
            "`{}` must be this request with `{name}` added last",
            sibling.name
        );
        Ok(LateField { offset, sibling: rust::type_name(&sibling.name) })
    }
}
