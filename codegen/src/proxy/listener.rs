//! A method that subscribes: the requests that add and remove its listener, and its event type.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_yaml::Mapping;

use super::context::MethodContext;
use super::event::EventView;
use super::structure::Kind;
use super::syntax::{expression, has_word, rust_type, split_type};
use crate::model::{Method, Type};
use crate::rust;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Listener {
    /// The message that removes the listener.
    pub(super) remove: String,
    /// The type of the stream's items. `ItemEvent` and `EntryEvent` are built in.
    pub(super) event: String,
    /// For a hand-written event type, the expression that makes one.
    read: Option<String>,
    /// Whether `read` gives a `Vec` of events, as one message may hold any number.
    #[serde(default)]
    batched: bool,
    /// For a generated event type: its doc, its fields and its public module.
    pub(super) doc: Option<String>,
    #[serde(default)]
    pub(super) fields: Mapping,
    pub(super) module: Option<String>,
    /// For `EntryEvent`, the messages that add the listener for a key, a predicate, or both.
    #[serde(default)]
    pub(super) filtered: Vec<String>,
}

/// The kind of event, which decides the call type that the method returns, and so its options.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum EventKind {
    Custom,
    Item,
    Entry,
}

#[derive(Serialize)]
pub(super) struct ListenerView {
    pub(super) kind: EventKind,
    pub(super) event: String,
    remove: String,
    requests: Vec<AddRequest>,
    pub(super) has_predicate: bool,
    /// The fields of the wire's event that `read` uses.
    bindings: Vec<String>,
    read: String,
    reads_values: bool,
    batched: bool,
    pub(super) declared: Option<EventView>,
}

#[derive(Serialize)]
struct AddRequest {
    name: String,
    fields: Vec<String>,
    /// The variant of its event enum.
    event: String,
    has_key: bool,
    has_predicate: bool,
}

impl EventKind {
    /// The params that a built-in event type is read from.
    fn event_params(self) -> &'static [&'static str] {
        match self {
            Self::Custom => &[],
            Self::Item => &["item", "uuid", "eventType"],
            Self::Entry => &[
                "key",
                "value",
                "oldValue",
                "mergingValue",
                "eventType",
                "uuid",
                "numberOfAffectedEntries",
            ],
        }
    }
}

impl ListenerView {
    pub(super) fn new(context: &MethodContext<'_>, listener: &Listener) -> Result<Self> {
        ensure!(
            context.handle.kind() == Some(Kind::Plain),
            "a `listener` needs a handle that is a plain `structure`"
        );
        let message = |name: &String| context.message(name);
        let remove = message(&listener.remove)?;
        let params = remove.request.fields.iter().map(|field| &*field.name);
        ensure!(
            params.eq(["name", "registrationId"]),
            "`{}` must have just the params `name` and `registrationId`",
            remove.name
        );
        let (name, parameters) = split_type(&listener.event)?;
        let kind = match &*name {
            "ItemEvent" => EventKind::Item,
            "EntryEvent" => EventKind::Entry,
            _ => EventKind::Custom,
        };
        let is_known = parameters.iter().all(|parameter| context.parameters.contains(parameter));
        ensure!(is_known, "`{}` has a type parameter that the handle lacks", listener.event);
        let filtered = listener.filtered.iter().map(message).collect::<Result<Vec<_>>>()?;
        let messages = [context.method].into_iter().chain(filtered);
        let requests = messages.map(|message| AddRequest::new(context, message, kind));
        let requests = requests.collect::<Result<Vec<_>>>()?;
        let has_predicate = requests.iter().any(|request| request.has_predicate);
        check_filters(&requests, kind, has_predicate)?;

        for (param, _) in context.block.given.iter() {
            let is_known = context.method.request.field(param).is_some();
            ensure!(is_known, "`given` names `{param}`, which the request lacks");
            // It is removed by the handle's name.
            ensure!(param != "name", "a `listener` cannot give `name`");
        }

        ensure!(!listener.batched || listener.read.is_some(), "`batched` needs `read`");
        let wire = &context.method.events[0];
        let is_declared = listener.doc.is_some() || !listener.fields.is_empty();
        let (read, declared) = match (kind, &listener.read, is_declared) {
            (EventKind::Custom, Some(read), false) => (expression(read)?, None),
            (EventKind::Custom, None, true) => {
                let event = EventView::new(context, listener, wire)?;
                (event.constructor(), Some(event))
            }
            (EventKind::Custom, ..) => {
                bail!("a `listener` needs either `read`, or `doc` and `fields`")
            }
            (_, None, false) => (String::new(), None),
            _ => bail!("`{name}` is built in, so it takes no `read`, `doc` or `fields`"),
        };
        let fields = wire.fields.iter().map(|field| rust::snake_name(&field.name));
        Ok(Self {
            kind,
            event: rust_type(&listener.event)?,
            remove: rust::type_name(&remove.name),
            requests,
            has_predicate,
            bindings: fields.filter(|name| has_word(&read, name)).collect(),
            reads_values: has_word(&read, "values"),
            batched: listener.batched,
            read,
            declared,
        })
    }

    /// Whether an expression of its block has a line break.
    pub(super) fn spans_lines(&self) -> bool {
        let fields = self.requests.iter().flat_map(|request| &request.fields);
        fields.chain([&self.read]).any(|code| code.contains('\n'))
    }
}

/// Every combination of the filters that a subscriber can set must have its one message.
fn check_filters(requests: &[AddRequest], kind: EventKind, has_predicate: bool) -> Result<()> {
    let mut filters: Vec<_> = requests.iter().map(|add| (add.has_predicate, add.has_key)).collect();
    filters.sort_unstable();
    let all = [(false, false), (false, true), (true, false), (true, true)];
    if kind == EventKind::Entry {
        ensure!(
            filters == all[..if has_predicate { 4 } else { 2 }],
            "`filtered` needs one message for a key, or three for a key, a predicate and both"
        );
    } else {
        ensure!(requests.len() == 1, "`filtered` is only for an `EntryEvent`");
    }
    Ok(())
}

impl AddRequest {
    fn new(context: &MethodContext<'_>, message: &Method, kind: EventKind) -> Result<Self> {
        let Method { name, request, response, events, .. } = message;
        let [event] = &events[..] else { bail!("`{name}` must have exactly one event") };
        ensure!(
            response.field("response").is_some_and(|field| field.ty == Type::Uuid),
            "`{name}` must respond with a registration id"
        );
        ensure!(request.field("localOnly").is_some(), "`{name}` must have `localOnly`");
        let lacking = kind.event_params().iter().find(|param| event.field(param).is_none());
        if let Some(param) = lacking {
            bail!("the event of `{name}` lacks `{param}`, which its built-in type needs");
        }
        let mut fields = Vec::new();
        for field in &request.fields {
            let rust_name = rust::snake_name(&field.name);
            fields.push(match (context.block.given.get(&field.name), &*field.name, kind) {
                (Some(given), ..) => format!("{rust_name}: {}", expression(given)?),
                (_, "name", _) => "name: &object.name".to_owned(),
                (_, "localOnly", _) | (_, "key" | "predicate", EventKind::Entry) => rust_name,
                (_, "includeValue", EventKind::Item | EventKind::Entry)
                | (_, "listenerFlags", EventKind::Entry) => {
                    format!("{rust_name}: options.{rust_name}")
                }
                (_, param, _) => bail!("nothing fills `{param}` of `{name}`: put it in `given`"),
            });
        }
        Ok(Self {
            name: rust::type_name(name),
            fields,
            event: rust::type_name(&event.name),
            has_key: request.field("key").is_some(),
            has_predicate: request.field("predicate").is_some(),
        })
    }
}
