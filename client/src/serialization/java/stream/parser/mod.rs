//! Parsing a stream. Objects are filled in from a stack on the heap, so they may nest to any depth.

mod classes;
mod input;

use std::collections::BinaryHeap;

use bytes::Bytes;

use super::{
    Class, ClassData, ClassId, FIRST_HANDLE, Field, Graph, HEADER, Item, Node, NodeId, corrupt,
    flag, primitive_size, tag,
};
use crate::serialization::java::budget::{Budget, ITEM_COST};
use crate::serialization::type_id;
use crate::{Error, Result};

/// How often a stream is parsed in search of the classes that left their fields out.
const MAX_ATTEMPTS: usize = 32;

/// Parses the stream that `bytes` start with, and returns its length too. With an `external` class,
/// the stream is what that class's `writeExternal` wrote; else it is one object.
///
/// A `writeObject` may leave out the fields that its class declares, and nothing in the stream says
/// so. A parse that fails is therefore repeated on that assumption for one more class, going on
/// from the attempt that got furthest.
pub(super) fn parse(
    bytes: &Bytes,
    external: Option<&str>,
    budget: &Budget,
) -> Result<(Graph, usize)> {
    let mut attempts = BinaryHeap::from([(0, 0, Vec::new())]);
    let mut first_error = None;
    for _ in 0..MAX_ATTEMPTS {
        let Some((_, _, without_fields)) = attempts.pop() else { break };
        let mut parser = Parser {
            graph: Graph { bytes: bytes.clone(), ..Graph::default() },
            budget,
            position: 0,
            handles: Vec::new(),
            open: Vec::new(),
            depth: 0,
            without_fields: &without_fields,
            suspects: Vec::new(),
        };
        match parser.stream(external) {
            Ok(()) => return Ok((parser.graph, parser.position)),
            Err(error) => _ = first_error.get_or_insert(error),
        }
        budget.spend(parser.position)?;
        for (rank, &class) in parser.suspects.iter().enumerate() {
            let name = parser.graph.classes[class].name.clone();
            attempts.push((parser.position, rank, [&without_fields[..], &[name]].concat()));
            budget.spend(without_fields.iter().map(String::len).sum())?;
        }
    }
    Err(first_error.unwrap_or_else(|| corrupt("it is empty")))
}

struct Parser<'a> {
    graph: Graph,
    budget: &'a Budget,
    position: usize,
    /// `None` for a class whose descriptor has yet to end.
    handles: Vec<Option<NodeId>>,
    /// The objects and arrays that have yet to end, the innermost last.
    open: Vec<(NodeId, Next)>,
    /// How many class descriptors are being read inside one another.
    depth: u8,
    without_fields: &'a [String],
    /// The classes with both fields and a `writeObject` that were met last, in that order.
    suspects: Vec<ClassId>,
}

/// What comes next in an open object or array.
#[derive(Clone, Copy)]
enum Next {
    Items { left: usize },
    ClassData,
    Field,
    Custom,
}

impl Parser<'_> {
    fn stream(&mut self, external: Option<&str>) -> Result<()> {
        if self.bytes(HEADER.len())? != HEADER {
            return Err(corrupt("it lacks the stream's header"));
        }
        self.graph.root = match external {
            Some(name) => self.external(name)?,
            None => match self.object().and_then(|root| self.close(0).map(|()| root))? {
                Item::Node(root) => root,
                _ => return Err(corrupt("it holds no object")),
            },
        };
        Ok(())
    }

    /// Hazelcast does not mark the end of these contents, so they last while elements follow.
    fn external(&mut self, name: &str) -> Result<NodeId> {
        let json_type_id = type_id::JSON.to_le_bytes();
        let mut custom = Vec::new();
        while matches!(self.rest().first(), Some(tag::NULL..=tag::ENUM))
            && !self.rest().starts_with(&json_type_id)
        {
            if self.skip_if(tag::RESET) {
                self.handles.clear();
            } else {
                custom.push(self.content()?);
                self.close(0)?;
            }
        }
        let class = self.graph.classes.len();
        let flags = flag::EXTERNALIZABLE | flag::BLOCK_DATA;
        self.graph.classes.push(Class { name: name.to_owned(), flags, ..Class::default() });
        let data = ClassData { class, fields: Vec::new(), custom: Some(custom) };
        self.add(Node::Object(class, vec![data]))
    }

    /// Reads on until no more than `floor` objects are open.
    fn close(&mut self, floor: usize) -> Result<()> {
        while self.open.len() > floor
            && let Some((node, next)) = self.open.pop()
        {
            match next {
                Next::Items { left: 0 } => {}
                Next::Items { left } => {
                    self.open.push((node, Next::Items { left: left - 1 }));
                    let item = self.object()?;
                    if let Node::Array(_, items) = &mut self.graph.nodes[node] {
                        items.push(item);
                    }
                }
                Next::ClassData => self.class_data(node)?,
                Next::Field => self.field(node)?,
                Next::Custom if self.skip_if(tag::END_OF_BLOCKS) => {
                    self.open.push((node, Next::ClassData));
                }
                Next::Custom => {
                    self.open.push((node, Next::Custom));
                    let item = self.content()?;
                    self.current(node)?.custom.get_or_insert_default().push(item);
                }
            }
        }
        Ok(())
    }

    /// Starts the data of the object's next class, if it has one.
    fn class_data(&mut self, node: NodeId) -> Result<()> {
        let Graph { nodes, classes, .. } = &mut self.graph;
        let Node::Object(own, all) = &mut nodes[node] else { return Ok(()) };
        let Some(&id) = classes[*own].writers.get(all.len()) else { return Ok(()) };
        let class = &classes[id];
        self.budget.spend(size_of::<ClassData>())?;
        all.reserve_exact(1);
        let custom = class.has_custom_data().then(Vec::new);
        let mut next = Next::Field;
        if custom.is_some() && !class.fields.is_empty() && !class.name.starts_with("java.") {
            if self.without_fields.contains(&class.name) {
                next = Next::Custom;
            } else {
                self.suspects.retain(|&suspect| suspect != id);
                self.suspects.drain(..self.suspects.len().saturating_sub(MAX_ATTEMPTS));
                self.suspects.push(id);
            }
        }
        all.push(ClassData { class: id, fields: Vec::new(), custom });
        self.open.push((node, next));
        Ok(())
    }

    fn field(&mut self, node: NodeId) -> Result<()> {
        let data = self.current(node)?;
        let (class, index, has_custom) = (data.class, data.fields.len(), data.custom.is_some());
        let Some(&Field { code, .. }) = self.graph.classes[class].fields.get(index) else {
            self.open.push((node, if has_custom { Next::Custom } else { Next::ClassData }));
            return Ok(());
        };
        self.open.push((node, Next::Field));
        let item = match primitive_size(code) {
            Some(size) => {
                self.budget.spend(ITEM_COST)?;
                Item::Primitive(code, self.span(size)?)
            }
            None => self.object()?,
        };
        self.current(node)?.fields.push(item);
        Ok(())
    }

    fn current(&mut self, node: NodeId) -> Result<&mut ClassData> {
        let data = match &mut self.graph.nodes[node] {
            Node::Object(_, data) => data.last_mut(),
            _ => None,
        };
        data.ok_or_else(|| corrupt("data lies outside any object"))
    }

    /// Starts an element of custom data.
    fn content(&mut self) -> Result<Item> {
        let width = match self.rest().first() {
            Some(&tag::BLOCK) => 1,
            Some(&tag::LONG_BLOCK) => 4,
            _ => return self.object(),
        };
        self.budget.spend(ITEM_COST)?;
        self.position += 1;
        self.sized(width).map(Item::Block)
    }

    /// Starts an object. One that holds others is left open.
    fn object(&mut self) -> Result<Item> {
        self.budget.spend(ITEM_COST)?;
        let tag = self.number(1)? as u8;
        let node = match tag {
            tag::NULL => return Ok(Item::Null),
            tag::REFERENCE => self.reference()?,
            tag::STRING | tag::LONG_STRING => self.string(tag)?,
            tag::CLASS_DESCRIPTOR | tag::PROXY_DESCRIPTOR => self.descriptor(tag)?,
            tag::OBJECT | tag::ARRAY | tag::ENUM | tag::CLASS => self.instance(tag)?,
            tag::EXCEPTION => return Err(corrupt("its writer failed with an exception")),
            _ => return Err(self.unexpected(tag, "an object")),
        };
        Ok(Item::Node(node))
    }

    fn instance(&mut self, tag: u8) -> Result<NodeId> {
        let id = self.class()?.ok_or_else(|| corrupt("an object has no class"))?;
        let class = &self.graph.classes[id];
        let primitive = match *class.name.as_bytes() {
            [b'[', code] => primitive_size(code).map(|size| (code, size)),
            _ => None,
        };
        let (node, next) = match (tag, primitive) {
            (tag::CLASS, _) => (Node::Class(id), None),
            (tag::ENUM, _) => (Node::Enum(id, Item::Null), None),
            (tag::ARRAY, Some((code, size))) => {
                let length = self.number(4)?.saturating_mul(size);
                (Node::Primitives(id, code, self.span(length)?), None)
            }
            (tag::ARRAY, None) => {
                (Node::Array(id, Vec::new()), Some(Next::Items { left: self.number(4)? }))
            }
            _ if class.flags & (flag::EXTERNALIZABLE | flag::BLOCK_DATA)
                == flag::EXTERNALIZABLE =>
            {
                return Err(Error::serialization(format_args!(
                    "`{}` wrote itself by version 1 of Java's stream protocol, which only that \
                     class can read",
                    class.name.escape_debug()
                )));
            }
            _ => (Node::Object(id, Vec::new()), Some(Next::ClassData)),
        };
        let node = self.add_with_handle(node)?;
        self.open.extend(next.map(|next| (node, next)));
        if tag == tag::ENUM {
            self.graph.nodes[node] = Node::Enum(id, self.name()?);
        }
        Ok(node)
    }

    fn reference(&mut self) -> Result<NodeId> {
        let index = self.number(4)?.checked_sub(FIRST_HANDLE as usize);
        let node = index.and_then(|index| *self.handles.get(index)?);
        node.ok_or_else(|| corrupt("a back reference names no object"))
    }

    fn string(&mut self, tag: u8) -> Result<NodeId> {
        let bytes = self.sized(if tag == tag::STRING { 2 } else { 8 })?;
        self.add_with_handle(Node::String(bytes))
    }

    /// The string that names a field's type or an enum's constant.
    fn name(&mut self) -> Result<Item> {
        let node = match self.number(1)? as u8 {
            tag::REFERENCE => self.reference()?,
            tag @ (tag::STRING | tag::LONG_STRING) => self.string(tag)?,
            tag => return Err(self.unexpected(tag, "a string")),
        };
        match self.graph.nodes[node] {
            Node::String(_) => Ok(Item::Node(node)),
            _ => Err(corrupt("a name is no string")),
        }
    }

    fn add_with_handle(&mut self, node: Node) -> Result<NodeId> {
        let id = self.add(node)?;
        self.handles.push(Some(id));
        Ok(id)
    }

    fn add(&mut self, node: Node) -> Result<NodeId> {
        self.budget.spend(size_of::<Node>() + ITEM_COST)?;
        self.graph.nodes.push(node);
        Ok(self.graph.nodes.len() - 1)
    }
}
