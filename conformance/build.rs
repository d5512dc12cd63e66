//! Generates the codecs of every service, and for each message its reference value.

use std::{env, fs};

use hazelcast_codegen::internals::{Field, Record, Version, owned_type, snake_name, type_name};
use hazelcast_codegen::{Protocol, Result};

const DEFINITIONS: &str = "../protocol-defs";

/// The fields of custom types whose reference value is not the usual one of their type.
const SPECIAL_VALUES: &[(&str, &str, &str)] = &[
    ("BitmapIndexOptions", "uniqueKeyTransformation", "1"),
    ("CacheEventData", "cacheEventType", "1"),
    ("Capacity", "unit", "3"),
    ("Capacity", "value", "50_992_225"),
    ("ClientBwListEntry", "type", "1"),
    ("DurationConfig", "timeUnit", "1"),
    ("EndpointQualifier", "type", "2"),
    ("IndexConfig", "type", "1"),
    ("JobAndSqlSummary", "status", "2"),
    ("JobAndSqlSummary", "userCancelled", "false"),
    ("ListenerConfigHolder", "listenerType", "1"),
    ("SqlColumnMetadata", "type", "1"),
    ("TimedExpiryPolicyFactoryConfig", "expiryPolicyType", "1"),
    ("VectorIndexConfig", "metric", "0"),
    ("VectorIndexConfig", "dimension", "1000"),
    ("VectorIndexConfig", "maxDegree", "200"),
    ("VectorIndexConfig", "efConstruction", "300"),
    ("VectorIndexConfig", "useDeduplication", "false"),
    ("VectorPair", "type", "0"),
    ("VectorSearchOptions", "includeValue", "false"),
    ("VectorSearchOptions", "includeVectors", "false"),
    ("VectorSearchOptions", "limit", "100"),
];

fn main() -> Result<()> {
    let protocol = Protocol::load(DEFINITIONS)?;
    let services: Vec<_> = protocol.services.iter().map(|service| service.name.clone()).collect();
    hazelcast_codegen::build(DEFINITIONS, "../templates", &services)?;

    let protocol = protocol.select(&services)?;
    let mut source: String = protocol.types.iter().map(reference_impl).collect();
    source += &format!("pub(crate) const CASES: &[Case] = &[\n{}];\n", cases(&protocol));
    Ok(fs::write(env::var("OUT_DIR")? + "/cases.rs", source)?)
}

fn cases(protocol: &Protocol) -> String {
    let mut cases = String::new();
    for service in &protocol.services {
        for method in &service.methods {
            let path = format!("codec::{}::{}", snake_name(&service.name), type_name(&method.name));
            let response = match method.response.fields[..] {
                [] => "()".to_owned(),
                _ => struct_literal(&format!("{path}Response"), &method.response, decoded_value),
            };
            let mut checks = vec![
                format!(
                    "Check::Request(|_file| {}.encode())",
                    struct_literal(&path, &method.request, request_value)
                ),
                format!("Check::Response(|_file, message| check_response(message, {response}))"),
            ];
            checks.extend(method.events.iter().map(|event| {
                let variant = format!("{path}Event::{}", type_name(&event.name));
                let expected = struct_literal(&variant, event, decoded_value);
                format!("Check::Event(|_file, message| check_event(message, {expected}))")
            }));
            for ((id, record), check) in (method.message_type..).zip(method.records()).zip(checks) {
                let (name, since) = (format!("{}.{}", service.name, method.name), record.since);
                cases += &format!(
                    "Case {{ name: {name:?}, message_type: {id}, since: {}, check: {check} }},\n",
                    version_literal(since)
                );
            }
        }
    }
    cases
}

fn reference_impl(record: &Record) -> String {
    let value = struct_literal("Self", record, |field| {
        let mut specials = SPECIAL_VALUES.iter();
        let special = specials.find(|&&(ty, name, _)| ty == record.name && name == field.name);
        let value = special.map_or("_file.value()", |&(.., value)| value);
        if field.newer { if_file_has(field, &format!("Some({value})")) } else { value.to_owned() }
    });
    let name = type_name(&record.name);
    format!(
        "impl Reference for types::{name} {{ fn reference(_file: ReferenceFile) -> Self {{ {value} }} }}\n"
    )
}

fn struct_literal(path: &str, record: &Record, value: impl Fn(&Field) -> String) -> String {
    let fields = record.fields.iter().map(|f| format!("{}: {}, ", snake_name(&f.name), value(f)));
    format!("{path} {{ {}}}", fields.collect::<String>())
}

fn request_value(field: &Field) -> String {
    let mut required = field.clone();
    (required.nullable, required.newer) = (false, false);
    let borrow = if field.offset.is_some() { "" } else { "&" };
    let value = format!("{borrow}_file.value::<{}>()", owned_type(&required, "types::"));
    if field.nullable { format!("_file.nullable({value})") } else { value }
}

fn decoded_value(field: &Field) -> String {
    let value = if field.nullable { "_file.nullable(_file.value())" } else { "_file.value()" };
    if field.newer { if_file_has(field, value) } else { value.to_owned() }
}

/// `option`, or `None` in a file that is older than the field.
fn if_file_has(field: &Field, option: &str) -> String {
    format!("_file.since({}, {option})", version_literal(field.since))
}

fn version_literal(version: Version) -> String {
    format!("&[{}]", version.to_string().replace('.', ", "))
}
