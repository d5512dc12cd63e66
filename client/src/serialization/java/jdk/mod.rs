//! What the JDK's own classes stand for, by the serialized forms that its API documents.

mod collections;
mod scalars;
mod time;

use jiff::SignedDuration;
use jiff::tz::TimeZone;

use super::budget::{Budget, ITEM_COST};
use super::cursor::Cursor;
use super::stream::{ClassId, Graph, Item, Node, NodeId, primitive, primitive_array, text};
use crate::Result;
use crate::serialization::{Value, deeper};

/// What an item of a graph stands for.
pub(super) enum Form {
    /// A value that Hazelcast has a serializer for, and that holds no objects.
    Builtin(Value),
    /// A value that reads as any of `values`, the most exact first, and that serde gets as `text`.
    Convertible {
        values: Vec<Value>,
        text: String,
    },
    Duration(SignedDuration),
    /// A list, a set, a queue, an array of objects or a map's entry.
    List(Vec<Item>),
    /// Keys and values in turn.
    Map(Vec<Item>),
    /// Nothing but its fields and custom data.
    Object(NodeId),
}

impl Form {
    fn text(text: String) -> Self {
        Self::Convertible { values: vec![Value::String(text.clone())], text }
    }
}

/// Tells the forms of a graph's items, and charges a budget for them.
#[derive(Clone, Copy)]
pub(super) struct Interpreter<'a> {
    pub(super) graph: &'a Graph,
    pub(super) budget: &'a Budget,
    /// That of the JVM that wrote the graph, if it is known.
    pub(super) time_zone: Option<&'a TimeZone>,
    /// How many wrappers lie around the item.
    pub(super) depth: u8,
}

impl<'a> Interpreter<'a> {
    pub(super) fn form(self, item: Item) -> Result<Form> {
        let Self { graph, budget, .. } = self;
        budget.spend(ITEM_COST)?;
        let node = match item {
            Item::Null => return Ok(Form::Builtin(Value::Null)),
            Item::Primitive(code, bytes) => {
                return Ok(Form::Builtin(primitive(code, graph.slice(bytes))));
            }
            Item::Block(bytes) => {
                budget.spend(bytes.len())?;
                return Ok(Form::Builtin(Value::Bytes(graph.slice(bytes).to_vec())));
            }
            Item::Node(node) => node,
        };
        budget.spend(self.size(node))?;
        let form = match graph.nodes[node] {
            Node::String(bytes) => Some(Form::Builtin(text(graph.slice(bytes))?.as_ref().into())),
            Node::Primitives(_, code, bytes) => {
                Some(Form::Builtin(primitive_array(code, graph.slice(bytes))))
            }
            Node::Class(class) => Some(Form::Builtin(Value::Class(self.name(class).to_owned()))),
            Node::Enum(_, name) => self.string(name).map(Form::text),
            Node::Array(_, ref items) => Some(Form::List(items.clone())),
            Node::Descriptor(_) => None,
            Node::Object(..) => graph.hierarchy(node).find_map(|class| {
                let instance = Instance { interpreter: self, node, class };
                let name = self.name(class);
                (name.starts_with("java.") || name.starts_with("sun.")).then_some(())?;
                collections::form(name, instance)
                    .or_else(|| time::form(name, instance))
                    .or_else(|| scalars::form(name, instance))
            }),
        };
        // An object that is not as its class should be has no form, but running out is an error.
        budget.spend(0)?;
        Ok(form.unwrap_or(Form::Object(node)))
    }

    /// The work of looking at a node, without the nodes that it refers to.
    fn size(self, node: NodeId) -> usize {
        match &self.graph.nodes[node] {
            Node::String(bytes) | Node::Primitives(_, _, bytes) => bytes.len(),
            Node::Class(class) => self.name(*class).len(),
            Node::Array(_, items) => items.len() * ITEM_COST,
            Node::Object(_, all) => {
                let items = all.iter().map(|data| {
                    let names: usize = self.graph.fields_of(data).map(|(name, _)| name.len()).sum();
                    let count = 1 + data.fields.len() + data.custom.as_ref().map_or(0, Vec::len);
                    names + count * ITEM_COST
                });
                items.sum::<usize>() + self.graph.hierarchy(node).count()
            }
            Node::Enum(..) | Node::Descriptor(_) => 0,
        }
    }

    fn name(self, class: ClassId) -> &'a str {
        &self.graph.classes[class].name
    }

    /// The form of an item that another one is made of.
    fn inner(self, item: Item) -> Option<Form> {
        // Far below the limit on nesting, since these calls come on top of that.
        const MAX_WRAPPERS: u8 = 16;
        let depth = deeper(self.depth).ok().filter(|&depth| depth <= MAX_WRAPPERS)?;
        Self { depth, ..self }.form(item).ok()
    }

    fn builtin(self, item: Item) -> Option<Value> {
        match self.inner(item)? {
            Form::Builtin(value) => Some(value),
            _ => None,
        }
    }

    fn string(self, item: Item) -> Option<String> {
        match self.builtin(item)? {
            Value::String(text) => Some(text),
            _ => None,
        }
    }
}

/// The name that a Java programmer knows a node's class by. Some classes are written as a proxy.
pub(super) fn class_name(graph: &Graph, node: NodeId) -> &str {
    let Some(class) = graph.class_of(node) else {
        return match graph.nodes[node] {
            Node::String(_) => "java.lang.String",
            Node::Class(_) => "java.lang.Class",
            _ => "java.io.ObjectStreamClass",
        };
    };
    let written = graph.classes[class].name.as_str();
    let data = graph.class_data(node).last();
    let known = match written {
        "java.time.Ser" => {
            data.and_then(|data| time::class_name(Cursor::new(graph, data.custom.as_ref()?)))
        }
        "java.util.CollSer" => match data.map(|data| &data.fields[..]) {
            Some(&[Item::Primitive(_, tag)]) => collections::immutable_class(graph.slice(tag)),
            _ => None,
        },
        _ if written.starts_with("java.") => written.strip_suffix("$SerializationProxy"),
        _ => None,
    };
    known.unwrap_or(written)
}

/// An object, seen as one class of its hierarchy.
#[derive(Clone, Copy)]
struct Instance<'a> {
    interpreter: Interpreter<'a>,
    node: NodeId,
    class: ClassId,
}

impl<'a> Instance<'a> {
    /// A field of the class or of a superclass, whose descriptor always ends first.
    fn field(self, name: &str) -> Option<Item> {
        let graph = self.interpreter.graph;
        let visible = graph.class_data(self.node).iter().filter(|data| data.class <= self.class);
        let mut fields = visible.rev().flat_map(|data| graph.fields_of(data));
        fields.find(|(field, _)| *field == name).map(|(_, item)| item)
    }

    /// The custom data of the class, or else of the nearest superclass that has any.
    fn custom(self) -> Option<&'a [Item]> {
        let all = self.interpreter.graph.class_data(self.node).iter().rev();
        all.filter(|data| data.class <= self.class).find_map(|data| data.custom.as_deref())
    }

    fn cursor(self) -> Option<Cursor<'a>> {
        Some(Cursor::new(self.interpreter.graph, self.custom()?))
    }

    fn form(self, field: &str) -> Option<Form> {
        self.interpreter.inner(self.field(field)?)
    }

    fn builtin(self, field: &str) -> Option<Value> {
        self.interpreter.builtin(self.field(field)?)
    }

    fn string(self, field: &str) -> Option<String> {
        self.interpreter.string(self.field(field)?)
    }

    fn int(self, field: &str) -> Option<i32> {
        match self.builtin(field)? {
            Value::I32(number) => Some(number),
            _ => None,
        }
    }

    fn long(self, field: &str) -> Option<i64> {
        match self.builtin(field)? {
            Value::I64(number) => Some(number),
            _ => None,
        }
    }

    fn count(self, field: &str) -> Option<usize> {
        self.int(field)?.try_into().ok()
    }
}
