//! The collections of `java.util` and `java.util.concurrent`.

use super::{Form, ITEM_COST, Instance, Item};

const LIST: &str = "java.util.List";
const MAP: &str = "java.util.Map";

/// The interface whose `of` made a `CollSer`, by the last byte of its tag.
pub(super) fn immutable_class(tag: &[u8]) -> Option<&'static str> {
    match tag.last()? {
        1 | 4 => Some(LIST),
        2 => Some("java.util.Set"),
        3 => Some(MAP),
        _ => None,
    }
}

/// Subclasses, such as `LinkedHashMap`, `Properties` and `UnmodifiableList`, go by these.
pub(super) fn form(class: &str, object: Instance<'_>) -> Option<Form> {
    let class = class.strip_prefix("java.util.")?;
    let class = class.strip_prefix("concurrent.").unwrap_or(class);
    let written = || {
        let items = object.custom()?.iter().copied();
        Some(items.filter(|item| !matches!(item, Item::Block(_))).collect::<Vec<_>>())
    };
    let until_null = || {
        let mut items = written()?;
        items.truncate(items.iter().position(|item| matches!(item, Item::Null))?);
        Some(items)
    };
    let list = |field| match object.form(field)? {
        Form::List(items) => Some(items),
        _ => None,
    };
    let map = |field| match object.form(field)? {
        Form::Map(items) => Some(items),
        _ => None,
    };
    let keys = |field| Some(map(field)?.into_iter().step_by(2).collect());
    let reference = |field| object.field(field).filter(|item| !matches!(item, Item::Primitive(..)));
    let entries = |items: Vec<Item>| items.len().is_multiple_of(2).then_some(Form::Map(items));

    let items = match class {
        "HashMap" | "TreeMap" | "Hashtable" | "IdentityHashMap" | "EnumMap" => {
            return entries(written()?);
        }
        "ConcurrentHashMap" | "ConcurrentSkipListMap" => return entries(until_null()?),
        "Collections$UnmodifiableMap"
        | "Collections$SynchronizedMap"
        | "Collections$CheckedMap" => {
            return entries(map("m")?);
        }
        "Collections$SingletonMap" => return entries(vec![reference("k")?, reference("v")?]),
        "Collections$EmptyMap" => return entries(Vec::new()),
        "CollSer" if immutable_class(&object.int("tag")?.to_be_bytes())? == MAP => {
            return entries(written()?);
        }

        "CollSer"
        | "ArrayList"
        | "LinkedList"
        | "ArrayDeque"
        | "HashSet"
        | "PriorityQueue"
        | "CopyOnWriteArrayList" => written()?,
        // The comparator comes first.
        "TreeSet" => written()?.get(1..)?.to_vec(),
        "ConcurrentLinkedQueue"
        | "ConcurrentLinkedDeque"
        | "LinkedBlockingQueue"
        | "LinkedBlockingDeque"
        | "LinkedTransferQueue" => until_null()?,
        "Collections$UnmodifiableCollection"
        | "Collections$SynchronizedCollection"
        | "Collections$CheckedCollection" => list("c")?,
        "Collections$AsLIFOQueue" | "PriorityBlockingQueue" => list("q")?,
        "Arrays$ArrayList" => list("a")?,
        "CopyOnWriteArraySet" => list("al")?,
        "EnumSet$SerializationProxy" => list("elements")?,
        "Collections$SetFromMap" | "ConcurrentSkipListSet" => keys("m")?,
        "ConcurrentHashMap$KeySetView" => keys("map")?,
        "Vector" => list("elementData")?.get(..object.count("elementCount")?)?.to_vec(),
        "ArrayBlockingQueue" => {
            let ring = list("items")?;
            let (wrapped, first) = ring.split_at_checked(object.count("takeIndex")?)?;
            [first, wrapped].concat().get(..object.count("count")?)?.to_vec()
        }
        "Collections$EmptyList" | "Collections$EmptySet" => Vec::new(),
        "Collections$SingletonList" | "Collections$SingletonSet" => vec![reference("element")?],
        "Collections$CopiesList" => {
            let count = object.count("n")?;
            object.interpreter.budget.spend(count.saturating_mul(ITEM_COST)).ok()?;
            vec![reference("element")?; count]
        }
        "AbstractMap$SimpleEntry" | "AbstractMap$SimpleImmutableEntry" => {
            vec![reference("key")?, reference("value")?]
        }
        _ => return None,
    };
    Some(Form::List(items))
}
