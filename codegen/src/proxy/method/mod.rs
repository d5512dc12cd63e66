//! One public method on one handle: its signature, and what its kind of body needs.

mod request;
mod subscribe;
mod view;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::argument::Argument;
use super::context::{LateField, MethodContext};
use super::listener::ListenerView;
use super::near_cache::Invalidates;
use super::origin;
use super::result::ReturnType;
use super::syntax::{
    SEND, alias_attributes, doc_attributes, has_word, identifier, type_parameters,
};
use crate::model::Field;
use crate::rust;

/// The arguments of a method, each with the field of the request that it fills.
type Arguments<'a> = [(&'a Field, Argument)];

#[derive(Default, Serialize)]
pub(crate) struct MethodView {
    pub(crate) name: String,
    origin: String,
    doc: String,
    pub(super) impl_block: ImplBlock,
    generics: Vec<String>,
    arguments: Vec<String>,
    bounds: Vec<String>,
    call: String,
    returns: String,

    pub(super) request: String,
    fields: Vec<String>,
    /// An argument that is serialized before the request, as its hash routes it.
    routing_key: String,
    /// The request that is sent instead, if the expression `member_id` gives an id.
    member_request: String,
    member_id: String,
    long_poll: bool,
    fallible: bool,
    read: String,
    reads_values: bool,
    /// Calls on the `Call` that set its target, wait time and priority.
    modifiers: Vec<String>,
    #[serde(skip)]
    pub(crate) invalidates: Invalidates,
    cached_read: String,
    invalidation: String,
    invalidation_key: String,
    hook: String,
    hook_key: String,
    around: String,
    then: String,
    late_fields: Vec<LateField>,

    /// On a view: the arguments for the wrapped handle, and the conversion for an optional result,
    /// or those for the items of a list.
    passed: Vec<String>,
    parse_with: String,
    parse_items_with: Vec<String>,

    pub(super) listener: Option<ListenerView>,
}

/// The bounds of the `impl` block that a method is in.
#[derive(Clone, Default, PartialEq, Serialize)]
pub(super) struct ImplBlock {
    generics: String,
    /// On a view, those of its stored types.
    stored_bounds: &'static str,
}

impl MethodView {
    pub(super) fn new(context: &MethodContext<'_>) -> Result<Self> {
        let MethodContext { service_block, method, block, .. } = context;
        if let Some(listener) = &block.listener {
            return Self::subscribe(context, listener);
        }
        let name =
            identifier(&block.name.clone().unwrap_or_else(|| rust::snake_name(&method.name)))?;
        let doc = match context.primary.filter(|_| !context.handle.doc.is_empty()) {
            Some(primary) => format!("As [`{primary}::{name}`], {}", context.handle.doc),
            None => block.doc.clone(),
        };
        // Without a listener its events would reach nobody, and nothing would remove it.
        ensure!(
            method.events.is_empty() || context.handle.structure.is_none(),
            "the message has events, so its block needs `listener`"
        );
        let return_type = ReturnType::new(block, &method.response)?;
        let generics = context.generics(|_| if block.unbounded { "" } else { SEND })?;
        let mut view = Self {
            name,
            origin: origin(context.service, &method.name),
            doc: doc_attributes(&doc) + &alias_attributes(&block.aliases)?,
            impl_block: ImplBlock { generics, stored_bounds: "" },
            call: identifier(block.call.as_deref().unwrap_or("Call"))?,
            returns: return_type.ty.clone(),
            request: rust::type_name(&method.name),
            long_poll: block.long_poll,
            invalidates: Invalidates::new(service_block.near_cache.as_ref(), method, block)?,
            ..Self::default()
        };
        let arguments = context.arguments()?;
        if context.handle.over.is_some() {
            view.delegate(context, &arguments, &return_type)?;
        } else {
            view.set_signature(context, &arguments, return_type);
            view.set_routing(context, &arguments)?;
            view.set_request_fields(context, &arguments)?;
            view.set_member_request(context)?;
            view.set_wrappers(context, &arguments)?;
        }
        // A comment at the end of a line would become part of a string that spans lines.
        let expressions =
            [&view.hook_key, &view.invalidation_key, &view.member_id, &view.read, &view.then];
        if view.fields.iter().chain(expressions).any(|code| code.contains('\n')) {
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
        arguments: &Arguments<'_>,
        ReturnType { ty, read, deserialized }: ReturnType,
    ) {
        let add = |list: &mut Vec<String>, item: &String| {
            list.extend((!list.contains(item)).then(|| item.clone()))
        };
        // These come first, as they are the ones that a caller may have to name.
        for free in deserialized.iter().filter(|ty| !context.parameters.contains(ty)) {
            add(&mut self.generics, free);
            add(&mut self.bounds, &format!("{free}: {SEND}"));
        }
        for free in type_parameters(&ty).map(String::from) {
            if !context.parameters.contains(&free) && !deserialized.contains(&free) {
                add(&mut self.generics, &format!("{free}: {SEND}"));
            }
        }
        for (_, argument) in arguments {
            self.arguments.push(format!("{}: {}", argument.name, argument.ty));
            argument.borrowed_form.iter().for_each(|(_, form)| add(&mut self.generics, form));
            argument.bounds.iter().for_each(|bound| add(&mut self.bounds, bound));
        }
        deserialized.iter().for_each(|ty| add(&mut self.bounds, &format!("{ty}: FromData")));
        self.bounds = merge_bounds(&self.bounds, arguments);
        (self.reads_values, self.read) = (has_word(&read, "values"), read);
    }
}

/// Joins `K: A` and `K: B` into `K: A + B`. They are in the order of their names, but a borrowed
/// form that the block has named follows its owner.
fn merge_bounds(bounds: &[String], arguments: &Arguments<'_>) -> Vec<String> {
    let forms = || arguments.iter().filter_map(|(_, argument)| argument.borrowed_form.as_ref());
    let mut joined = BTreeMap::<_, Vec<&str>>::new();
    for (ty, bound) in bounds.iter().filter_map(|bound| bound.split_once(": ")) {
        let owner = forms().find(|(owner, form)| form == ty && *form != format!("Q{owner}"));
        let position = owner.map_or((ty, false), |(owner, _)| (owner, true));
        joined.entry((position, ty)).or_default().push(bound);
    }
    joined.into_iter().map(|((_, ty), bounds)| format!("{ty}: {}", bounds.join(" + "))).collect()
}
