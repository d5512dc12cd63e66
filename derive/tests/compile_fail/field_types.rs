use hazelcast::{Compact, Identified, Portable};

#[derive(Compact)]
struct Unsigned {
    count: u64,
}

#[derive(Portable)]
#[portable(factory_id = 1, class_id = 1)]
struct NullablePrimitive {
    count: Option<i32>,
}

#[derive(Identified)]
#[identified(factory_id = 1, class_id = 1)]
struct ObjectWithoutAttribute {
    inner: Unsigned,
}

fn main() {}
