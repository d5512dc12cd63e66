//! Parsing class descriptors.

use super::Parser;
use crate::Result;
use crate::serialization::deeper;
use crate::serialization::java::stream::{
    Class, ClassId, Field, Node, NodeId, corrupt, flag, primitive_size, tag, text,
};

impl Parser<'_> {
    pub(super) fn class(&mut self) -> Result<Option<ClassId>> {
        let node = match self.number(1)? as u8 {
            tag::NULL => return Ok(None),
            tag::REFERENCE => self.reference()?,
            tag @ (tag::CLASS_DESCRIPTOR | tag::PROXY_DESCRIPTOR) => self.descriptor(tag)?,
            tag => return Err(self.unexpected(tag, "a class")),
        };
        match self.graph.nodes[node] {
            Node::Descriptor(class) => Ok(Some(class)),
            _ => Err(corrupt("an object's class is no class")),
        }
    }

    pub(super) fn descriptor(&mut self, tag: u8) -> Result<NodeId> {
        self.depth = deeper(self.depth)?;
        let handle = self.handles.len();
        self.handles.push(None);
        let mut class = self.declaration(tag)?;
        // Annotations tell Java where to load the class from.
        while !self.skip_if(tag::END_OF_BLOCKS) {
            let floor = self.open.len();
            self.content()?;
            self.close(floor)?;
        }
        class.parent = self.class()?;
        if let Some(parent) = class.parent.map(|parent| &self.graph.classes[parent]) {
            class.ancestors = deeper(parent.ancestors)?;
            if class.flags & flag::EXTERNALIZABLE == 0 {
                class.writers.clone_from(&parent.writers);
            }
        }
        let id = self.graph.classes.len();
        if class.has_custom_data() || !class.fields.is_empty() {
            class.writers.push(id);
        }
        self.budget.spend(size_of::<Class>() + size_of_val(&class.writers[..]))?;
        self.graph.classes.push(class);
        self.depth -= 1;
        let node = self.add(Node::Descriptor(id))?;
        self.handles[handle] = Some(node);
        Ok(node)
    }

    /// A class's name, flags and fields.
    fn declaration(&mut self, tag: u8) -> Result<Class> {
        let start = self.position - 1;
        if tag == tag::PROXY_DESCRIPTOR {
            let mut interfaces = Vec::new();
            for _ in 0..self.number(4)? {
                self.budget.spend(size_of::<String>())?;
                interfaces.push(self.identifier()?);
            }
            let name = format!("$Proxy({})", interfaces.join(", "));
            return Ok(Class { name, head: self.since(start), ..Class::default() });
        }
        let name = self.identifier()?;
        let _serial_version = self.span(size_of::<i64>())?;
        let (flags, count) = (self.number(1)? as u8, self.number(2)?);
        let mut class = Class { name, flags, head: self.since(start), ..Class::default() };
        for _ in 0..count {
            self.budget.spend(size_of::<Field>())?;
            let start = self.position;
            let (code, name) = (self.number(1)? as u8, self.identifier()?);
            let head = self.since(start);
            let type_name = match code {
                b'L' | b'[' => Some(self.name()?),
                _ if primitive_size(code).is_some() => None,
                _ => return Err(self.unexpected(code, "a field's type")),
            };
            class.fields.push(Field { name, code, head, type_name });
        }
        Ok(class)
    }

    fn identifier(&mut self) -> Result<String> {
        let span = self.sized(2)?;
        self.budget.spend(span.len())?;
        Ok(text(self.graph.slice(span))?.into_owned())
    }
}
