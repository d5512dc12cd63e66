//! The body of a method that sends one request: its fields, its target, and what wraps its call.

use anyhow::{Context, Result, bail, ensure};

use super::{Arguments, MethodView};
use crate::model::Type;
use crate::proxy::argument::Argument;
use crate::proxy::context::{MethodContext, layout};
use crate::proxy::near_cache::{Invalidates, key_param};
use crate::proxy::schema::{MethodBlock, OnMember, OrderedMap};
use crate::proxy::structure::Kind;
use crate::proxy::syntax::{expression, identifier};
use crate::rust;

/// The method of a transactional handle that runs a request after the earlier ones.
const TRANSACTION_HOOK: &str = "in_transaction";

/// The param by which the message of `onMember` names its member.
const MEMBER_PARAM: &str = "memberUuid";

impl MethodView {
    pub(super) fn set_routing(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &Arguments<'_>,
    ) -> Result<()> {
        match (context.method.partition_identifier.as_deref(), context.method.key()) {
            (None, _) => {}
            (Some("name"), _) => {
                self.modifiers.push("to(self.object().partition_target())".to_owned())
            }
            (Some("random"), _) => self.modifiers.push("to(arguments::any_partition())".to_owned()),
            (_, Some(key)) => {
                self.hook_key = context.key_expression(key, arguments)?.unwrap_or_default();
            }
            (Some(other), None) => ensure!(
                context.block.then.is_some(),
                "a request that is routed by `{other}` needs a hand-written method, or a `then` that routes it"
            ),
        }
        if let Some(to) = context.block.to.as_deref() {
            let target = match arguments.iter().find(|(_, argument)| argument.name == to) {
                Some((_, argument)) if argument.ty.starts_with("impl Borrow") => {
                    format!("{to}.borrow().target(&self.object().cluster)")
                }
                Some((field, Argument { borrowed_form: Some(_), .. }))
                    if field.ty == Type::Data && !field.nullable =>
                {
                    to.clone_into(&mut self.routing_key);
                    format!("Target::Key({to}.partition_hash())")
                }
                _ => bail!("`to` must be an argument that is a key, or of a named type"),
            };
            self.modifiers.push(format!("to({target})"));
        }
        if let Some(waits) = context.block.waits.as_deref() {
            let is_duration =
                |(_, argument): &(_, Argument)| argument.name == waits && argument.ty == "Duration";
            ensure!(
                waits == "forever" || arguments.iter().any(is_duration),
                "`waits` must be `forever` or a Duration argument"
            );
            let wait = if waits == "forever" { "Duration::MAX" } else { waits };
            self.modifiers.push(format!("waiting({wait})"));
        }
        if context.block.long_poll {
            ensure!(context.block.waits.is_none(), "`longPoll` excludes `waits`");
            self.modifiers.push("long_poll()".to_owned());
        }
        self.modifiers.extend(context.handle.urgent.then(|| "urgent()".to_owned()));
        Ok(())
    }

    pub(super) fn set_request_fields(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &Arguments<'_>,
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
            let argument = arguments.iter().find(|(filled, _)| filled.name == field.name);
            let value = match (argument, given) {
                (Some((_, key)), _) if key.name == self.routing_key => key.name.clone(),
                (Some((_, argument)), _) => argument.field.clone(),
                (None, Some(given)) => expression(given)?,
                (None, None) => {
                    bail!("nothing fills `{}`: put it in `args` or `given`", field.name)
                }
            };
            let name = rust::snake_name(&field.name);
            self.fields.push(if value == name { name } else { format!("{name}: {value}") });
        }
        self.fallible =
            !self.routing_key.is_empty() || arguments.iter().any(|(_, argument)| argument.fallible);
        self.late_fields = context.late_fields()?;
        Ok(())
    }

    pub(super) fn set_member_request(&mut self, context: &MethodContext<'_>) -> Result<()> {
        let Some(OnMember { message, id }) = &context.block.on_member else { return Ok(()) };
        ensure!(context.block.call.is_none(), "`onMember` excludes `call`");
        let (ours, theirs) = (context.method, context.message(message)?);
        let others = theirs.request.fields.iter().filter(|field| field.name != MEMBER_PARAM);
        ensure!(
            theirs.request.field(MEMBER_PARAM).is_some_and(|field| field.ty == Type::Uuid)
                && others.map(layout).eq(ours.request.fields.iter().map(layout))
                && (theirs.response.fields.iter().map(layout)).eq(ours
                    .response
                    .fields
                    .iter()
                    .map(layout)),
            "`{message}` must be this message with `{MEMBER_PARAM}` added to its request"
        );
        (self.member_request, self.member_id) = (rust::type_name(message), expression(id)?);
        Ok(())
    }

    /// What wraps the call: the invalidation, and then either `then`, or `hook` and `around`.
    pub(super) fn set_wrappers(
        &mut self,
        context: &MethodContext<'_>,
        arguments: &Arguments<'_>,
    ) -> Result<()> {
        let MethodBlock { hook, around, then, call, .. } = context.block;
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
        if let Some(read) = near_cache.and_then(|cache| cache.reads.get(&context.method.name)) {
            ensure!(
                self.invalidates == Invalidates::None && !self.hook_key.is_empty(),
                "it is in the `reads` of `nearCache`, so it must be a read that its key routes"
            );
            self.cached_read = identifier(read)?;
        }
        let hook = hook.as_deref().filter(|&hook| Some(hook) != invalidation);
        self.hook = hook.map(identifier).transpose()?.unwrap_or_default();
        if let Some(around) = around {
            ensure!(call.is_some(), "`around` needs a `call`");
            self.around = identifier(around)?;
        }
        if let Some(then) = then {
            ensure!(hook.is_none() && call.is_none(), "`then` excludes `hook` and `call`");
            self.then = expression(then)?;
        }
        // Always, so that no request can bypass its transaction.
        if context.handle.kind() == Some(Kind::Transactional) {
            let wrappers = [&mut self.hook, &mut self.around, &mut self.then].map(std::mem::take);
            ensure!(
                wrappers.iter().all(|wrapper| ["", TRANSACTION_HOOK].contains(&&**wrapper)),
                "a method of a transactional structure takes no `hook`, `around` or `then`"
            );
            let wrapper = if call.is_some() { &mut self.around } else { &mut self.hook };
            TRANSACTION_HOOK.clone_into(wrapper);
            self.hook_key.clear();
        }
        Ok(())
    }
}
