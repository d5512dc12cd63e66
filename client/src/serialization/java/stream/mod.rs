//! The stream of the Java Object Serialization Specification, as a graph of plain data.
//!
//! The `jaded` crate reads this format too, but not for untrusted bytes: it allocates what a
//! length claims, recurses without limit and copies each back reference. It also takes modified
//! UTF-8 for UTF-8.

mod envelope;
mod parser;
mod writer;

use std::borrow::Cow;
use std::collections::HashSet;
use std::iter::successors;
use std::ops::Range;

use bytes::Bytes;
pub(super) use envelope::Payload;
use simd_cesu8::mutf8;

use crate::serialization::Value;
use crate::{Error, Result};

pub(crate) const HEADER: [u8; 4] = [0xac, 0xed, 0, 5];
const FIRST_HANDLE: u32 = 0x7e_0000;

/// The byte that starts each element.
pub(crate) mod tag {
    pub(crate) const NULL: u8 = 0x70;
    pub(crate) const REFERENCE: u8 = 0x71;
    pub(crate) const CLASS_DESCRIPTOR: u8 = 0x72;
    pub(crate) const OBJECT: u8 = 0x73;
    pub(crate) const STRING: u8 = 0x74;
    pub(crate) const ARRAY: u8 = 0x75;
    pub(crate) const CLASS: u8 = 0x76;
    pub(crate) const BLOCK: u8 = 0x77;
    pub(crate) const END_OF_BLOCKS: u8 = 0x78;
    pub(crate) const RESET: u8 = 0x79;
    pub(crate) const LONG_BLOCK: u8 = 0x7a;
    pub(crate) const EXCEPTION: u8 = 0x7b;
    pub(crate) const LONG_STRING: u8 = 0x7c;
    pub(crate) const PROXY_DESCRIPTOR: u8 = 0x7d;
    pub(crate) const ENUM: u8 = 0x7e;
}

/// The flags of a class.
mod flag {
    pub(super) const WRITE_METHOD: u8 = 0x01;
    pub(super) const EXTERNALIZABLE: u8 = 0x04;
    pub(super) const BLOCK_DATA: u8 = 0x08;
}

/// An index into [`Graph::nodes`].
pub(crate) type NodeId = usize;
/// An index into [`Graph::classes`].
pub(crate) type ClassId = usize;

/// The objects of one stream. They refer to each other by index, so cycles cost nothing.
#[derive(Default)]
pub(crate) struct Graph {
    /// What each [`Span`] points into.
    pub(super) bytes: Bytes,
    pub(super) classes: Vec<Class>,
    pub(super) nodes: Vec<Node>,
    pub(super) root: NodeId,
}

/// A part of [`Graph::bytes`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(super) fn len(self) -> usize {
        self.range().len()
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub(crate) struct Class {
    pub(super) name: String,
    pub(super) fields: Vec<Field>,
    flags: u8,
    /// The descriptor's bytes, from its tag up to its fields.
    head: Span,
    parent: Option<ClassId>,
    /// This class and its superclasses, the topmost first, but only those that write anything.
    writers: Vec<ClassId>,
    ancestors: u8,
}

impl Class {
    fn has_custom_data(&self) -> bool {
        self.flags & (flag::WRITE_METHOD | flag::EXTERNALIZABLE) != 0
    }
}

pub(crate) struct Field {
    pub(super) name: String,
    code: u8,
    /// The bytes of the code and the name.
    head: Span,
    /// The string that names the type, unless that is a primitive.
    type_name: Option<Item>,
}

pub(crate) enum Node {
    String(Span),
    /// An enum's constant, with the string that names it.
    Enum(ClassId, Item),
    /// A `Class` object.
    Class(ClassId),
    /// An `ObjectStreamClass` object.
    Descriptor(ClassId),
    /// An array of the primitive with this type code.
    Primitives(ClassId, u8, Span),
    Array(ClassId, Vec<Item>),
    Object(ClassId, Vec<ClassData>),
}

/// What one class of an object's hierarchy wrote.
pub(crate) struct ClassData {
    pub(super) class: ClassId,
    /// Empty if its `writeObject` left the fields out.
    pub(super) fields: Vec<Item>,
    /// What its `writeObject` or `writeExternal` wrote beside them.
    pub(super) custom: Option<Vec<Item>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Item {
    Null,
    Node(NodeId),
    /// A field with this type code.
    Primitive(u8, Span),
    /// Primitives in custom data.
    Block(Span),
}

impl Graph {
    pub(super) fn slice(&self, span: Span) -> &[u8] {
        &self.bytes[span.range()]
    }

    pub(super) fn class_of(&self, node: NodeId) -> Option<ClassId> {
        match self.nodes[node] {
            Node::String(_) | Node::Class(_) | Node::Descriptor(_) => None,
            Node::Enum(class, _)
            | Node::Primitives(class, ..)
            | Node::Array(class, _)
            | Node::Object(class, _) => Some(class),
        }
    }

    /// The node's class, and then its serializable superclasses.
    pub(super) fn hierarchy(&self, node: NodeId) -> impl Iterator<Item = ClassId> {
        successors(self.class_of(node), |&class| self.classes[class].parent)
    }

    /// The topmost class's first.
    pub(super) fn class_data(&self, node: NodeId) -> &[ClassData] {
        match &self.nodes[node] {
            Node::Object(_, data) => data,
            _ => &[],
        }
    }

    pub(super) fn fields_of(&self, data: &ClassData) -> impl Iterator<Item = (&str, Item)> {
        let names = self.classes[data.class].fields.iter().map(|field| field.name.as_str());
        names.zip(data.fields.iter().copied())
    }

    /// All fields, the topmost class's first.
    pub(super) fn fields(&self, node: NodeId) -> impl Iterator<Item = NamedField<'_>> {
        let (mut fields, mut seen) = (Vec::new(), HashSet::new());
        let has_superclass = self.class_data(node).len() > 1;
        for data in self.class_data(node).iter().rev() {
            let class = &self.classes[data.class];
            for (Field { name, .. }, &item) in class.fields.iter().zip(&data.fields).rev() {
                let is_hidden = has_superclass && !seen.insert(name);
                fields.push(NamedField { owner: &class.name, name, is_hidden, item });
            }
        }
        fields.into_iter().rev()
    }
}

/// A field of an object.
pub(crate) struct NamedField<'a> {
    pub(super) owner: &'a str,
    pub(super) name: &'a str,
    /// Whether a subclass has a field of the same name.
    is_hidden: bool,
    pub(super) item: Item,
}

impl<'a> NamedField<'a> {
    pub(super) fn name(&self) -> Cow<'a, str> {
        if self.is_hidden {
            format!("{}.{}", self.owner, self.name).into()
        } else {
            self.name.into()
        }
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        name == self.name && !self.is_hidden
            || name.rsplit_once('.') == Some((self.owner, self.name))
    }
}

/// Decodes modified UTF-8.
pub(super) fn text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    mutf8::decode(bytes).map_err(|_| {
        Error::serialization(
            "a Java string is corrupt or has half of a surrogate pair, which a Rust string cannot hold",
        )
    })
}

pub(super) fn lossy_text(bytes: &[u8]) -> Cow<'_, str> {
    mutf8::decode_lossy(bytes)
}

fn primitive_size(code: u8) -> Option<usize> {
    match code {
        b'B' | b'Z' => Some(1),
        b'C' | b'S' => Some(2),
        b'I' | b'F' => Some(4),
        b'J' | b'D' => Some(8),
        _ => None,
    }
}

/// The primitive in `bytes`, which have the size that goes with `code`.
pub(super) fn primitive(code: u8, bytes: &[u8]) -> Value {
    let bits = big_endian(bytes);
    match code {
        b'Z' => Value::Bool(bits != 0),
        b'B' => Value::I8(bits as i8),
        b'C' => Value::Char(bits as u16),
        b'S' => Value::I16(bits as i16),
        b'I' => Value::I32(bits as i32),
        b'F' => Value::F32(f32::from_bits(bits as u32)),
        b'J' => Value::I64(bits as i64),
        _ => Value::F64(f64::from_bits(bits)),
    }
}

pub(super) fn primitive_array(code: u8, bytes: &[u8]) -> Value {
    fn all<T, const N: usize>(bytes: &[u8], item: fn([u8; N]) -> T) -> Vec<T> {
        bytes.as_chunks().0.iter().copied().map(item).collect()
    }
    match code {
        b'Z' => Value::BoolArray(all(bytes, |[byte]| byte != 0)),
        b'B' => Value::Bytes(bytes.to_vec()),
        b'C' => Value::CharArray(all(bytes, u16::from_be_bytes)),
        b'S' => Value::I16Array(all(bytes, i16::from_be_bytes)),
        b'I' => Value::I32Array(all(bytes, i32::from_be_bytes)),
        b'F' => Value::F32Array(all(bytes, f32::from_be_bytes)),
        b'J' => Value::I64Array(all(bytes, i64::from_be_bytes)),
        _ => Value::F64Array(all(bytes, f64::from_be_bytes)),
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |high, &low| high << 8 | u64::from(low))
}

#[cold]
fn corrupt(problem: impl std::fmt::Display) -> Error {
    Error::serialization(format_args!("a Java-serialized value is corrupt: {problem}"))
}
