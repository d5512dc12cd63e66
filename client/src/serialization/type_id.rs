//! The ids of Java's built-in serializers.

use std::borrow::Cow;

macro_rules! type_ids {
    ($($constant:ident = $id:literal, $name:literal;)*) => {
        $(pub(crate) const $constant: i32 = $id;)*

        /// What Java calls the type.
        pub(super) fn name(type_id: i32) -> Cow<'static, str> {
            match type_id {
                $($constant => $name.into(),)*
                _ => format!("type id {type_id}").into(),
            }
        }
    };
}

type_ids! {
    NULL = 0, "null";
    PORTABLE = -1, "Portable";
    IDENTIFIED = -2, "DataSerializable";
    BYTE = -3, "Byte";
    BOOLEAN = -4, "Boolean";
    CHAR = -5, "Character";
    SHORT = -6, "Short";
    INT = -7, "Integer";
    LONG = -8, "Long";
    FLOAT = -9, "Float";
    DOUBLE = -10, "Double";
    STRING = -11, "String";
    BYTE_ARRAY = -12, "byte[]";
    BOOLEAN_ARRAY = -13, "boolean[]";
    CHAR_ARRAY = -14, "char[]";
    SHORT_ARRAY = -15, "short[]";
    INT_ARRAY = -16, "int[]";
    LONG_ARRAY = -17, "long[]";
    FLOAT_ARRAY = -18, "float[]";
    DOUBLE_ARRAY = -19, "double[]";
    STRING_ARRAY = -20, "String[]";
    UUID = -21, "UUID";
    SIMPLE_ENTRY = -22, "SimpleEntry";
    SIMPLE_IMMUTABLE_ENTRY = -23, "SimpleImmutableEntry";
    CLASS = -24, "Class";
    DATE = -25, "Date";
    BIG_INTEGER = -26, "BigInteger";
    BIG_DECIMAL = -27, "BigDecimal";
    OBJECT_ARRAY = -28, "Object[]";
    ARRAY_LIST = -29, "ArrayList";
    LINKED_LIST = -30, "LinkedList";
    COPY_ON_WRITE_ARRAY_LIST = -31, "CopyOnWriteArrayList";
    HASH_MAP = -32, "HashMap";
    CONCURRENT_SKIP_LIST_MAP = -33, "ConcurrentSkipListMap";
    CONCURRENT_HASH_MAP = -34, "ConcurrentHashMap";
    LINKED_HASH_MAP = -35, "LinkedHashMap";
    TREE_MAP = -36, "TreeMap";
    HASH_SET = -37, "HashSet";
    TREE_SET = -38, "TreeSet";
    LINKED_HASH_SET = -39, "LinkedHashSet";
    COPY_ON_WRITE_ARRAY_SET = -40, "CopyOnWriteArraySet";
    CONCURRENT_SKIP_LIST_SET = -41, "ConcurrentSkipListSet";
    ARRAY_DEQUE = -42, "ArrayDeque";
    LINKED_BLOCKING_QUEUE = -43, "LinkedBlockingQueue";
    ARRAY_BLOCKING_QUEUE = -44, "ArrayBlockingQueue";
    PRIORITY_BLOCKING_QUEUE = -45, "PriorityBlockingQueue";
    DELAY_QUEUE = -46, "DelayQueue";
    SYNCHRONOUS_QUEUE = -47, "SynchronousQueue";
    LINKED_TRANSFER_QUEUE = -48, "LinkedTransferQueue";
    PRIORITY_QUEUE = -49, "PriorityQueue";
    OPTIONAL = -50, "Optional";
    LOCAL_DATE = -51, "LocalDate";
    LOCAL_TIME = -52, "LocalTime";
    LOCAL_DATE_TIME = -53, "LocalDateTime";
    OFFSET_DATE_TIME = -54, "OffsetDateTime";
    COMPACT = -55, "Compact";
    SERIALIZABLE = -100, "Serializable";
    EXTERNALIZABLE = -101, "Externalizable";
    BYTE_BUFFER = -102, "ByteBuffer";
    JSON = -130, "HazelcastJsonValue";
}

pub(super) fn is_map(type_id: i32) -> bool {
    matches!(type_id, TREE_MAP..=HASH_MAP)
}

/// Whether the payload is a run of objects: an array, list, set, queue, `Optional` or map entry.
pub(super) fn is_collection(type_id: i32) -> bool {
    matches!(
        type_id,
        SIMPLE_IMMUTABLE_ENTRY..=SIMPLE_ENTRY
            | COPY_ON_WRITE_ARRAY_LIST..=OBJECT_ARRAY
            | OPTIONAL..=HASH_SET
    )
}

/// Whether the payload starts with a comparator, which is null for the natural order.
pub(super) fn is_sorted(type_id: i32) -> bool {
    matches!(
        type_id,
        TREE_MAP
            | TREE_SET
            | CONCURRENT_SKIP_LIST_MAP
            | CONCURRENT_SKIP_LIST_SET
            | PRIORITY_QUEUE
            | PRIORITY_BLOCKING_QUEUE
    )
}
