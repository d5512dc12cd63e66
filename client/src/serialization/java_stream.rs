//! Finding the end of an object in Java's own serialization, so that it can pass through from
//! within a list or a map. The grammar is that of the Java Object Serialization Specification.

use std::rc::Rc;

use super::MAX_DEPTH;

const HEADER: [u8; 4] = [0xac, 0xed, 0, 5];
const FIRST_HANDLE: usize = 0x7e_0000;

const NULL: u8 = 0x70;
const REFERENCE: u8 = 0x71;
const CLASS_DESCRIPTOR: u8 = 0x72;
const OBJECT: u8 = 0x73;
const STRING: u8 = 0x74;
const ARRAY: u8 = 0x75;
const CLASS: u8 = 0x76;
const BLOCK: u8 = 0x77;
const END_OF_BLOCKS: u8 = 0x78;
const LONG_BLOCK: u8 = 0x7a;
const LONG_STRING: u8 = 0x7c;
const ENUM: u8 = 0x7e;

const HAS_WRITE_METHOD: u8 = 0x01;
const IS_EXTERNALIZABLE: u8 = 0x04;
const HAS_BLOCKS: u8 = 0x08;

/// The length of the stream of one object that `bytes` start with, if it can be told.
pub(super) fn length(bytes: &[u8]) -> Option<usize> {
    let rest = bytes.strip_prefix(&HEADER)?;
    let mut walker = Walker { rest, handles: Vec::new(), depth: 0 };
    walker.content()?;
    Some(bytes.len() - walker.rest.len())
}

struct Class {
    /// The size of an item, if this is the class of an array of primitives.
    item_size: Option<usize>,
    flags: u8,
    primitive_bytes: usize,
    object_fields: usize,
    ancestors: u8,
    parent: Option<Rc<Class>>,
}

struct Walker<'a> {
    rest: &'a [u8],
    /// What each handle stands for, where that is a class.
    handles: Vec<Option<Rc<Class>>>,
    depth: u8,
}

impl<'a> Walker<'a> {
    /// Passes one element of the stream, and returns it if it describes a class.
    fn content(&mut self) -> Option<Option<Rc<Class>>> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= MAX_DEPTH)?;
        let mut class = None;
        match self.number(1)? as u8 {
            NULL => {}
            REFERENCE => {
                let handle = self.number(4)?.checked_sub(FIRST_HANDLE)?;
                class = self.handles.get(handle)?.clone();
            }
            CLASS_DESCRIPTOR => class = Some(self.class()?),
            BLOCK => _ = self.sized(1)?,
            LONG_BLOCK => _ = self.sized(4)?,
            tag @ (STRING | LONG_STRING) => {
                self.handles.push(None);
                self.sized(if tag == STRING { 2 } else { 8 })?;
            }
            tag @ (OBJECT | ARRAY | CLASS | ENUM) => self.instance(tag)?,
            _ => return None,
        }
        self.depth -= 1;
        Some(class)
    }

    fn class(&mut self) -> Option<Rc<Class>> {
        let item_size = match *self.sized(2)? {
            [b'[', code] => primitive_size(code),
            _ => None,
        };
        self.take(size_of::<i64>())?;
        let handle = self.handles.len();
        self.handles.push(None);
        let flags = self.number(1)? as u8;
        let (mut primitive_bytes, mut object_fields) = (0, 0);
        for _ in 0..self.number(2)? {
            let code = self.number(1)? as u8;
            self.sized(2)?;
            match primitive_size(code) {
                Some(size) => primitive_bytes += size,
                None => object_fields += self.content().map(|_| 1)?,
            }
        }
        self.annotations()?;
        let parent = self.content()?;
        let ancestors =
            parent.as_ref().map_or(Some(0), |parent| parent.ancestors.checked_add(1))?;
        let class = Class { item_size, flags, primitive_bytes, object_fields, ancestors, parent };
        Some(Rc::clone(self.handles[handle].insert(Rc::new(class))))
    }

    fn instance(&mut self, tag: u8) -> Option<()> {
        let class = self.content()??;
        self.handles.push(None);
        match tag {
            ENUM => self.objects(1),
            ARRAY => match (self.number(4)?, class.item_size) {
                (count, Some(size)) => self.take(count.checked_mul(size)?).map(drop),
                (count, None) => self.objects(count),
            },
            OBJECT if class.flags & IS_EXTERNALIZABLE == 0 => self.fields(&class),
            OBJECT if class.flags & HAS_BLOCKS != 0 => self.annotations(),
            OBJECT => None,
            _ => Some(()),
        }
    }

    fn fields(&mut self, class: &Class) -> Option<()> {
        let lineage = std::iter::successors(Some(class), |class| class.parent.as_deref());
        for class in lineage.collect::<Vec<_>>().into_iter().rev() {
            self.take(class.primitive_bytes)?;
            self.objects(class.object_fields)?;
            if class.flags & HAS_WRITE_METHOD != 0 {
                self.annotations()?;
            }
        }
        Some(())
    }

    fn objects(&mut self, count: usize) -> Option<()> {
        for _ in 0..count {
            self.content()?;
        }
        Some(())
    }

    fn annotations(&mut self) -> Option<()> {
        while *self.rest.first()? != END_OF_BLOCKS {
            self.content()?;
        }
        self.take(1).map(drop)
    }

    /// Bytes that follow their length, which is `width` bytes wide.
    fn sized(&mut self, width: usize) -> Option<&'a [u8]> {
        let length = self.number(width)?;
        self.take(length)
    }

    fn number(&mut self, width: usize) -> Option<usize> {
        let number = self.take(width)?.iter().fold(0, |high, &low| high << 8 | u64::from(low));
        number.try_into().ok()
    }

    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..length)
    }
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
