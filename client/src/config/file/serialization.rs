//! The settings that change the bytes of a key, or its partition.
//!
//! Members compare keys as bytes, so a difference from Java would make keys miss in silence. Each
//! such setting is therefore followed or refused.

use super::settings::{Setting, Settings};
use crate::config::ClientBuilder;
use crate::error::Result;
use crate::serialization::{ByteOrder, PartitioningStrategy};

pub(super) const PARTITIONING: &str = "hazelcast.partitioning.strategy.class";
/// Java takes this from the system's properties alone, and ignores it in a file.
pub(super) const BYTE_ORDER_PROPERTY: &str = "hazelcast.serialization.byteOrder";
const OVERRIDING: &str = "serialization.allow-override-default-serializers";

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    refuse_overriding(settings)?;
    // These change only Java's own serialization, which is read either way and never written.
    settings.take("serialization.enable-compression");
    settings.take("serialization.enable-shared-object");

    let mut config = builder.serialization;
    if let Some(order) = byte_order(settings)? {
        config = config.byte_order(order);
    }
    if let Some(version) = settings.take("serialization.portable-version") {
        config = config.portable_version(version.number(0..=i32::MAX)?);
    }
    if let Some(class) = settings.take(&format!("properties.{PARTITIONING}")) {
        config = config.partitioning_strategy(strategy(&class)?);
    }
    builder.serialization = config;
    Ok(builder)
}

/// A flag that is on with nothing to act on is left for the warning: Java's code may add more.
fn refuse_overriding(settings: &mut Settings) -> Result<()> {
    let Some(flag) = settings.get(OVERRIDING).cloned() else { return Ok(()) };
    if !flag.flag()? {
        settings.take(OVERRIDING);
        return Ok(());
    }
    // A serializer tells its class only when it runs, but a listed class may be the user's own.
    let is_users_own = |class: &Setting| {
        let is_builtin = |name: &str| {
            ["java.", "[", "com.hazelcast.core."].iter().any(|start| name.starts_with(start))
        };
        class.text().is_ok_and(|name| !is_builtin(name))
    };
    let overriding = (settings.inside("serialization.serializers"))
        .chain(settings.inside("serialization.compact-serialization.serializers"))
        .chain(
            settings
                .inside("serialization.compact-serialization.classes")
                .filter(|class| !is_users_own(class)),
        )
        .next();
    overriding.map_or(Ok(()), |setting| {
        Err(flag.error(format_args!(
            "lets {} make Java write other bytes than this client does, so keys would miss; turn \
             it off for this client only if no built-in type is overridden",
            setting.path
        )))
    })
}

fn byte_order(settings: &mut Settings) -> Result<Option<ByteOrder>> {
    let in_file = settings.take("serialization.byte-order");
    let given = settings.take(BYTE_ORDER_PROPERTY).or(in_file);
    if settings.take_if_on("serialization.use-native-byte-order")?.is_some() {
        let is_little = cfg!(target_endian = "little");
        return Ok(Some(if is_little { ByteOrder::LittleEndian } else { ByteOrder::BigEndian }));
    }
    let order = |setting: Setting| match &*setting.word()? {
        "BIG_ENDIAN" => Ok(ByteOrder::BigEndian),
        "LITTLE_ENDIAN" => Ok(ByteOrder::LittleEndian),
        _ => Err(setting.error("must be BIG_ENDIAN or LITTLE_ENDIAN")),
    };
    given.map(order).transpose()
}

fn strategy(class: &Setting) -> Result<PartitioningStrategy> {
    let name = class.text()?;
    match name.strip_prefix("com.hazelcast.partition.strategy.") {
        None if name.is_empty() => Ok(PartitioningStrategy::Default),
        Some("DefaultPartitioningStrategy") => Ok(PartitioningStrategy::Default),
        Some("StringPartitioningStrategy") => Ok(PartitioningStrategy::String),
        Some("StringAndPartitionAwarePartitioningStrategy") => {
            Ok(PartitioningStrategy::StringAndPartitionAware)
        }
        _ => Err(class.error(
            "would put keys in other partitions than this client does; it knows the Default, String \
             and StringAndPartitionAware strategies of com.hazelcast.partition.strategy",
        )),
    }
}
