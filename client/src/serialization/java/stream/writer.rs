//! Writing an object from within a graph as a stream of its own.

use rustc_hash::FxHashMap;

use super::{ClassId, FIRST_HANDLE, Graph, HEADER, Item, Node, NodeId, Span, primitive_size, tag};
use crate::Result;
use crate::serialization::java::budget::{Budget, ITEM_COST};

pub(super) fn write(graph: &Graph, node: NodeId, budget: &Budget) -> Result<Vec<u8>> {
    let mut writer = Writer {
        graph,
        out: HEADER.to_vec(),
        handles: FxHashMap::default(),
        steps: vec![Step::Item(Item::Node(node))],
    };
    while let Some(step) = writer.steps.pop() {
        let start = writer.out.len();
        match step {
            Step::Item(item) => writer.item(item),
            Step::EndOfBlocks => writer.out.push(tag::END_OF_BLOCKS),
        }
        budget.spend(ITEM_COST + writer.out.len() - start)?;
    }
    Ok(writer.out)
}

struct Writer<'a> {
    graph: &'a Graph,
    out: Vec<u8>,
    handles: FxHashMap<Written, u32>,
    /// What is left to write, in reverse.
    steps: Vec<Step>,
}

#[derive(PartialEq, Eq, Hash)]
enum Written {
    Node(NodeId),
    Class(ClassId),
}

enum Step {
    Item(Item),
    EndOfBlocks,
}

impl Writer<'_> {
    fn item(&mut self, item: Item) {
        match item {
            Item::Null => self.out.push(tag::NULL),
            Item::Primitive(_, bytes) => self.copy(bytes),
            Item::Block(bytes) => self.sized(bytes, [(tag::BLOCK, 1), (tag::LONG_BLOCK, 4)]),
            Item::Node(node) if self.refer_to(&Written::Node(node)) => {}
            Item::Node(node) => self.node(node),
        }
    }

    fn node(&mut self, node: NodeId) {
        let graph = self.graph;
        match graph.nodes[node] {
            Node::Descriptor(class) => self.class(Some(class)),
            Node::String(bytes) => {
                self.assign(Written::Node(node));
                self.sized(bytes, [(tag::STRING, 2), (tag::LONG_STRING, 8)]);
            }
            Node::Class(class) => self.start(tag::CLASS, class, node),
            Node::Enum(class, name) => {
                self.start(tag::ENUM, class, node);
                self.item(name);
            }
            Node::Primitives(class, code, bytes) => {
                self.start(tag::ARRAY, class, node);
                self.number(bytes.len() / primitive_size(code).unwrap_or(1), 4);
                self.copy(bytes);
            }
            Node::Array(class, ref items) => {
                self.start(tag::ARRAY, class, node);
                self.number(items.len(), 4);
                self.later(items);
            }
            Node::Object(class, ref all) => {
                self.start(tag::OBJECT, class, node);
                for data in all.iter().rev() {
                    if let Some(custom) = &data.custom {
                        self.steps.push(Step::EndOfBlocks);
                        self.later(custom);
                    }
                    self.later(&data.fields);
                }
            }
        }
    }

    fn start(&mut self, tag: u8, class: ClassId, node: NodeId) {
        self.out.push(tag);
        self.class(Some(class));
        self.assign(Written::Node(node));
    }

    fn class(&mut self, mut next: Option<ClassId>) {
        while let Some(id) = next {
            if self.refer_to(&Written::Class(id)) {
                return;
            }
            let class = &self.graph.classes[id];
            self.assign(Written::Class(id));
            self.copy(class.head);
            for field in &class.fields {
                self.copy(field.head);
                field.type_name.into_iter().for_each(|name| self.item(name));
            }
            self.out.push(tag::END_OF_BLOCKS);
            next = class.parent;
        }
        self.out.push(tag::NULL);
    }

    fn later(&mut self, items: &[Item]) {
        self.steps.extend(items.iter().rev().copied().map(Step::Item));
    }

    fn assign(&mut self, written: Written) {
        self.handles.insert(written, FIRST_HANDLE + self.handles.len() as u32);
    }

    fn refer_to(&mut self, written: &Written) -> bool {
        let Some(handle) = self.handles.get(written) else { return false };
        self.out.push(tag::REFERENCE);
        self.out.extend(handle.to_be_bytes());
        true
    }

    /// Writes bytes after a tag and their length: the short pair of tag and width if it will do.
    fn sized(&mut self, bytes: Span, [short, long]: [(u8, usize); 2]) {
        let (tag, width) = if bytes.len() < 1 << (8 * short.1) { short } else { long };
        self.out.push(tag);
        self.number(bytes.len(), width);
        self.copy(bytes);
    }

    fn number(&mut self, number: usize, width: usize) {
        self.out.extend(&(number as u64).to_be_bytes()[8 - width..]);
    }

    fn copy(&mut self, bytes: Span) {
        self.out.extend(self.graph.slice(bytes));
    }
}
