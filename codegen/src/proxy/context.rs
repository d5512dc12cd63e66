//! Looks up what a block refers to: its arguments, its options and its key.

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::argument::Argument;
use super::schema::{Handle, MethodBlock, OrderedMap, ServiceBlock};
use super::syntax::{expression, generics, identifier, split_type};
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

/// A param that an option of the call sets after the request is encoded.
#[derive(Default, Serialize)]
pub(super) struct LateField {
    name: String,
    /// Whether it is the nullable `Data` that ends the request, and not a `long`.
    is_last: bool,
    offset: usize,
    sibling: String,
}

impl<'a> MethodContext<'a> {
    /// The block's arguments, without those that a secondary handle fills from its `given`.
    pub(super) fn arguments(&self) -> Result<Vec<(&'a Field, Argument)>> {
        let mut arguments: Vec<(&Field, Argument)> = Vec::new();
        for (param, _) in self.block.convert.iter() {
            let mut params = self.block.args.iter().filter_map(|(key, _)| key.split(" as ").next());
            ensure!(
                params.any(|other| other == param),
                "`convert` names `{param}`, which `args` lacks"
            );
        }
        for (key, declared) in self.block.args.iter() {
            let (param, name) = key.split_once(" as ").unwrap_or((key, key));
            let field = self.method.request.field(param);
            let field = field
                .with_context(|| format!("`args` names `{param}`, which the request lacks"))?;
            let convert = self.block.convert.get(param);
            let argument = Argument::new(name, declared, field, convert, self.parameters)?;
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

    /// Another message of the service.
    pub(super) fn message(&self, name: &str) -> Result<&'a Method> {
        let found = self.service.methods.iter().find(|method| method.name == name);
        found.with_context(|| format!("the service has no message `{name}`"))
    }

    /// The handle's type parameters in angle brackets, with the `bounds` of each.
    pub(super) fn generics<'b>(&self, bounds: impl Fn(&str) -> &'b str) -> Result<String> {
        Ok(generics(&split_type(&self.handle.ty)?.1, bounds))
    }

    /// The params that the call's options set, with their defaults.
    pub(super) fn options(&self) -> Result<&'a OrderedMap> {
        let Some(call) = &self.block.call else {
            ensure!(self.block.sibling.is_none(), "`sibling` needs a `call`");
            return Ok(OrderedMap::empty());
        };
        self.service_block
            .calls
            .get(call)
            .with_context(|| format!("the service's `calls` lack `{call}`"))
    }

    /// The expression for the unserialized `key`, if an argument or the handle gives it.
    pub(super) fn key_expression(
        &self,
        key: &Field,
        arguments: &[(&Field, Argument)],
    ) -> Result<Option<String>> {
        match arguments.iter().find(|(field, _)| field.name == key.name) {
            Some((_, argument)) => Ok(Some(argument.name.clone())),
            None => self.handle.given.get(&key.name).map(expression).transpose(),
        }
    }

    /// In the order of the request, so that the order of the keys in `calls` has no effect.
    pub(super) fn late_fields(&self) -> Result<Vec<LateField>> {
        let fields = self.options()?.iter().map(|(name, _)| self.late_field(name));
        let mut fields = fields.collect::<Result<Vec<_>>>()?;
        fields.sort_by_key(|field| field.offset);
        Ok(fields)
    }

    fn late_field(&self, name: &str) -> Result<LateField> {
        let rust_name = identifier(&rust::snake_name(name))?;
        let named = LateField { name: rust_name, ..LateField::default() };
        let last = self.method.request.fields.iter().rfind(|field| field.offset.is_none());
        if last.is_some_and(|last| layout(last) == (name, &Type::Data, true)) {
            let default = self.options()?.get(name);
            ensure!(default == Some("None"), "the option `{name}` must default to `None`");
            return Ok(LateField { is_last: true, ..named });
        }
        let offset = |method: &Method| {
            method.request.field(name).filter(|field| field.ty == Type::Long)?.offset
        };
        if let Some(offset) = offset(self.method) {
            return Ok(LateField { offset, ..named });
        }
        let missing = || format!("neither the request nor a `sibling` has the long `{name}`");
        let is_sibling = |method: &&Method| Some(&method.name) == self.block.sibling.as_ref();
        let sibling = self.service.methods.iter().find(is_sibling).with_context(missing)?;
        let others = sibling.request.fields.iter().filter(|field| field.name != name).map(layout);
        let offset = offset(sibling).with_context(missing)?;
        ensure!(
            others.eq(self.method.request.fields.iter().map(layout))
                && offset == self.method.request.fixed_size(),
            "`{}` must be this request with `{name}` added last",
            sibling.name
        );
        Ok(LateField { offset, sibling: rust::type_name(&sibling.name), ..named })
    }
}

/// What two fields must share to be encoded alike.
pub(super) fn layout(field: &Field) -> (&str, &Type, bool) {
    (&field.name, &field.ty, field.nullable)
}
