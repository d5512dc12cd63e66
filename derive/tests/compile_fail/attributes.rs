use hazelcast_derive::{Compact, Identified, Portable};

#[derive(Compact)]
struct UnknownOption {
    #[compact(name = "id")]
    id: i32,
}

#[derive(Compact)]
#[compact(rename_all = "camelCase")]
struct SameName {
    desk_id: i32,
    #[compact(rename = "deskId")]
    desk: i32,
}

#[derive(Compact)]
#[compact(rename_all = "Title Case")]
struct UnknownStyle {}

#[derive(Compact)]
struct Unnamed(i32);

#[derive(Compact)]
struct Borrowed<'a> {
    name: &'a str,
}

#[derive(Compact)]
enum SharedFieldOfTwoTypes {
    Counted { amount: i32 },
    Weighed { amount: f64 },
}

#[derive(Compact)]
struct TwoKeys {
    #[compact(partition_key)]
    a: i32,
    #[compact(partition_key)]
    b: i32,
}

#[derive(Portable)]
#[portable(factory_id = 1)]
struct NoClassId {}

#[derive(Portable)]
#[portable(factory_id = 1, class_id = 1, class_id = 2)]
struct TwoClassIds {}

#[derive(Identified)]
#[identified(factory_id = 1, class_id = 1)]
struct DefaultWithoutSkip {
    #[identified(default)]
    id: i32,
}

#[derive(Portable)]
#[portable(factory_id = 1, class_id = 0)]
struct ClassZero {}

#[derive(Compact)]
enum FieldNamedAsTheTag {
    Product { variant: String },
}

#[derive(Compact)]
enum TwoFallbacks {
    #[compact(fallback)]
    Other,
    #[compact(fallback)]
    Unknown,
}

#[derive(Compact)]
enum FallbackWithFields {
    #[compact(fallback)]
    Other { code: i32 },
}

#[derive(Compact)]
#[compact(type_name = "level")]
enum StringWithTypeName {
    Low,
}

#[derive(Compact)]
#[compact(transparent)]
struct TransparentPair(i32, i32);

#[derive(Compact)]
struct TwoConversions {
    #[compact(json, with = "text")]
    id: i32,
}

#[derive(Compact)]
#[compact(sql_layout)]
struct SqlWithPartitionKey {
    #[compact(partition_key)]
    id: i32,
}

fn main() {}
