//! The signature of a method that subscribes.

use anyhow::{Result, ensure};

use super::{ImplBlock, MethodView};
use crate::proxy::context::MethodContext;
use crate::proxy::listener::{EventKind, Listener, ListenerView};
use crate::proxy::origin;
use crate::proxy::syntax::{SEND, alias_attributes, doc_attributes, identifier, type_parameters};
use crate::rust;

impl MethodView {
    pub(super) fn subscribe(context: &MethodContext<'_>, listener: &Listener) -> Result<Self> {
        let MethodContext { method, block, .. } = context;
        ensure!(
            !block.has_request_keys(),
            "beside `listener`, a block has only `name`, `doc` and `given`"
        );
        let listener = ListenerView::new(context, listener)?;
        let parameters: Vec<_> = type_parameters(&listener.event).collect();
        let generics = context.generics(|parameter| match listener.kind {
            EventKind::Entry => SEND,
            _ if parameters.contains(&parameter) => "FromData + Send + 'static",
            _ => "",
        })?;
        let (mut returns, mut bounds) = (parameters.join(", "), Vec::new());
        let call = match listener.kind {
            EventKind::Custom => {
                returns.clone_from(&listener.event);
                "SubscribeCall"
            }
            EventKind::Item => "ItemSubscribeCall",
            EventKind::Entry => {
                bounds.extend(parameters.iter().map(|ty| format!("{ty}: FromData")));
                returns.extend((!listener.has_predicate).then_some(", std::convert::Infallible"));
                "EntrySubscribeCall"
            }
        };
        // As for a request: no comment may end up inside a string that spans lines.
        let origin = match listener.spans_lines() {
            true => r#""""#.to_owned(),
            false => origin(context.service, &method.name),
        };
        Ok(Self {
            name: identifier(block.name.as_deref().unwrap_or("subscribe"))?,
            origin,
            doc: doc_attributes(&block.doc) + &alias_attributes(&block.aliases)?,
            impl_block: ImplBlock { generics, stored_bounds: "" },
            bounds,
            call: call.to_owned(),
            returns,
            request: rust::type_name(&method.name),
            listener: Some(listener),
            ..Self::default()
        })
    }
}
