//! Printing a Java object for people.

use std::fmt::{self, Formatter};

use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::jdk::{Form, Interpreter, class_name};
use super::stream::{Item, Node, NodeId, Payload, lossy_text};
use crate::Data;
use crate::serialization::deeper;

/// Stands for what is past the limits on depth and size.
const LEFT_OUT: &str = "...";

/// Prints a value in Java's own serialization. `None` if it is not one, or is corrupt.
pub(in crate::serialization) fn print_payload(
    data: &Data,
    f: &mut Formatter<'_>,
) -> Option<fmt::Result> {
    let type_id = Some(data.type_id()).filter(|&type_id| super::is_java(type_id))?;
    let budget = &Budget::for_printing(data.payload().len());
    let graph = &Payload::parse(type_id, data.share(data.payload()), budget).ok()?.graph;
    Some(print(Interpreter { graph, budget, time_zone: None, depth: 0 }, graph.root, f))
}

pub(super) fn print(
    interpreter: Interpreter<'_>,
    node: NodeId,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    Printer { interpreter, f, shown: FxHashSet::default() }.item(Item::Node(node), 0)
}

struct Printer<'a, 'f> {
    interpreter: Interpreter<'a>,
    f: &'a mut Formatter<'f>,
    /// The objects printed so far, and the collections being printed.
    shown: FxHashSet<NodeId>,
}

impl Printer<'_, '_> {
    fn item(&mut self, item: Item, depth: u8) -> fmt::Result {
        let graph = self.interpreter.graph;
        let (Ok(depth), Ok(())) = (deeper(depth), self.interpreter.budget.spend(0)) else {
            return self.f.write_str(LEFT_OUT);
        };
        let node = match (item, self.interpreter.form(item)) {
            (_, Ok(Form::Builtin(value))) => return write!(self.f, "{value}"),
            (Item::Node(node), _) if self.shown.contains(&node) => {
                self.f.write_str("<the same ")?;
                self.name(class_name(graph, node))?;
                return self.f.write_str(">");
            }
            (Item::Node(node), Ok(form)) => return self.node(node, form, depth),
            (Item::Node(node), Err(_)) => &graph.nodes[node],
            _ => return self.f.write_str(LEFT_OUT),
        };
        match (node, self.interpreter.budget.spend(0)) {
            (Node::String(bytes), Ok(())) => {
                write!(self.f, "{:?}", lossy_text(graph.slice(*bytes)))
            }
            _ => self.f.write_str(LEFT_OUT),
        }
    }

    fn node(&mut self, node: NodeId, form: Form, depth: u8) -> fmt::Result {
        let graph = self.interpreter.graph;
        let class = class_name(graph, node);
        let is_users_own = !graph.class_data(node).is_empty() && !class.starts_with("java.");
        self.shown.insert(node);
        match form {
            Form::Object(object) => {
                self.shown.insert(object);
                return self.object(object, depth);
            }
            Form::List(_) | Form::Map(_) if is_users_own => return self.object(node, depth),
            Form::List(items) => self.list(&items, depth),
            Form::Map(items) => {
                self.join(["{", "}"], items.as_chunks().0, |printer, &[key, value]| {
                    printer.item(key, depth)?;
                    printer.f.write_str(": ")?;
                    printer.item(value, depth)
                })
            }
            Form::Convertible { text, .. } => {
                self.name(class)?;
                match graph.nodes[node] {
                    Node::Enum(..) => write!(self.f, ".{}", text.escape_debug()),
                    _ => write!(self.f, "({text:?})"),
                }
            }
            Form::Duration(duration) => write!(self.f, "java.time.Duration(\"{duration}\")"),
            Form::Builtin(value) => write!(self.f, "{value}"),
        }?;
        self.shown.remove(&node);
        Ok(())
    }

    fn object(&mut self, node: NodeId, depth: u8) -> fmt::Result {
        let graph = self.interpreter.graph;
        self.name(class_name(graph, node))?;
        self.join([" {", "}"], graph.fields(node), |printer, field| {
            printer.name(&field.name())?;
            printer.f.write_str(": ")?;
            printer.item(field.item, depth)
        })?;
        let custom = graph.class_data(node).iter().filter_map(|data| data.custom.as_ref());
        custom.filter(|items| !items.is_empty()).try_for_each(|items| {
            self.f.write_str(" + ")?;
            self.list(items, depth)
        })
    }

    fn list(&mut self, items: &[Item], depth: u8) -> fmt::Result {
        self.join(["[", "]"], items, |printer, &item| printer.item(item, depth))
    }

    fn join<T>(
        &mut self,
        [open, close]: [&str; 2],
        parts: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        self.f.write_str(open)?;
        for (index, part) in parts.into_iter().enumerate() {
            self.f.write_str(if index == 0 { "" } else { ", " })?;
            if self.interpreter.budget.spend(0).is_err() {
                self.f.write_str(LEFT_OUT)?;
                break;
            }
            print(self, part)?;
        }
        self.f.write_str(close)
    }

    /// Escaped, so that a name cannot pass for a line of a log.
    fn name(&mut self, name: &str) -> fmt::Result {
        match self.interpreter.budget.spend(name.len()) {
            Ok(()) => write!(self.f, "{}", name.escape_debug()),
            Err(_) => self.f.write_str(LEFT_OUT),
        }
    }
}
