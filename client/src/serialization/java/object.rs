//! Any object in Java's own serialization.

use std::fmt;
use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::budget::Budget;
use super::cursor::Cursor;
use super::stream::{Graph, Item, NodeId};
use super::{Document, JavaInput, convert, de, display, is_java, jdk};
use crate::serialization::{FromData, ObjectDataInput, ObjectDataOutput, ToData, in_field};
use crate::{Error, Result};

/// A `Serializable` or `Externalizable` object that Java wrote: its class and its fields.
///
/// ```no_run
/// # async fn example(client: hazelcast::Client) -> hazelcast::Result<()> {
/// use hazelcast::JavaObject;
///
/// let orders = client.map::<i64, JavaObject>("orders").await?;
/// if let Some(order) = orders.get(&1).await? {
///     let customer: JavaObject = order.get("customer")?;
///     println!("{} of {}", order.class_name(), customer.get::<String>("name")?);
/// }
/// # Ok(()) }
/// ```
///
/// It is a handle on one object of a graph, and is cheap to clone. A field is converted when it is
/// asked for, so the graph may have cycles and any depth. `{}` prints it. It can be written back,
/// but not changed.
#[derive(Clone)]
pub struct JavaObject {
    document: Arc<Document>,
    node: NodeId,
}

impl JavaObject {
    /// The name of its class, such as `com.acme.Order` or `com.acme.Order$Line`.
    pub fn class_name(&self) -> &str {
        jdk::class_name(self.graph(), self.node)
    }

    /// The names of its serializable superclasses, the nearest first.
    pub fn superclass_names(&self) -> impl Iterator<Item = &str> {
        let graph = self.graph();
        graph.hierarchy(self.node).skip(1).map(|class| graph.classes[class].name.as_str())
    }

    /// The names of its fields, the inherited ones first.
    ///
    /// A field that a subclass hides has its class before it, as in `com.acme.Entity.id`.
    pub fn field_names(&self) -> impl Iterator<Item = String> {
        self.graph().fields(self.node).map(|field| field.name().into_owned())
    }

    /// Reads a field as any type that a key or a value can have. `Option` holds null.
    ///
    /// # Errors
    /// If there is no such field, or it holds another type.
    pub fn get<T: FromData>(&self, name: &str) -> Result<T> {
        let class = self.class_name().escape_debug();
        let Some(field) = self.graph().fields(self.node).find(|field| field.is_named(name)) else {
            let names: Vec<_> = self.field_names().take(64).collect();
            return Err(Error::serialization(format_args!(
                "Java's `{class}` has no field `{name}`; it has {names:?}"
            )));
        };
        convert::read_item(&self.document, field.item)
            .map_err(|error| in_field(error, name, format_args!("`{class}`")))
    }

    /// Reads the object itself as a `T`: a subclass of `HashMap` as a map, say.
    ///
    /// # Errors
    /// If it stands for another type.
    pub fn to<T: FromData>(&self) -> Result<T> {
        convert::read_item(&self.document, Item::Node(self.node))
    }

    /// Reads the object into a serde type, as [`Java`](super::Java) does.
    ///
    /// # Errors
    /// If it does not fit `T`, or `T` follows a cycle.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        let time_zone = self.document.time_zone.as_ref();
        de::Level { budget: &self.budget(), time_zone, depth: 0 }
            .read_node(&self.document, self.node)
    }

    /// What the `writeObject` or `writeExternal` of `class_name` wrote beside its fields.
    ///
    /// `class_name` is the object's class or a superclass. `None` if that has no such method.
    pub fn custom_data(&self, class_name: &str) -> Option<JavaInput<'_>> {
        let graph = self.graph();
        let class = match class_name == self.class_name() {
            true => graph.class_of(self.node),
            false => graph.hierarchy(self.node).find(|&id| graph.classes[id].name == class_name),
        }?;
        let data = graph.class_data(self.node).iter().find(|data| data.class == class)?;
        Some(JavaInput::new(&self.document, Cursor::new(graph, data.custom.as_ref()?)))
    }

    /// Tells the objects of one stream apart, as Java's `==` does. Use it to walk a cyclic graph.
    pub fn id(&self) -> usize {
        self.node
    }

    fn graph(&self) -> &Graph {
        &self.document.payload.graph
    }

    fn budget(&self) -> Budget {
        Budget::for_reading(self.document.payload.bytes.len())
    }
}

impl FromData for JavaObject {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        if !is_java(type_id) {
            return Err(input.wrong_type("an object in Java's own serialization", type_id));
        }
        let read = input.read_java(type_id).map_err(|error| input.source.java.explain(error));
        read.map(|(document, node)| Self { document, node })
    }
}

/// An object that was a whole key or value keeps its bytes.
impl ToData for JavaObject {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.document.extract(self.node, &self.budget())?.write_payload(out)
    }
}

impl fmt::Display for JavaObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let budget = Budget::for_printing(self.document.payload.bytes.len());
        display::print(self.document.interpreter(&budget), self.node, f)
    }
}

impl fmt::Debug for JavaObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "JavaObject({self})")
    }
}
