//! The `query-caches` section. A fault in it fails only the cache that has it, as a file that is
//! shared with Java may define caches that this client never opens.

use super::settings::{Setting, Settings};
use crate::cluster::QueryCacheDefinition;
use crate::config::ClientBuilder;
use crate::error::{Error, ErrorKind, Result};

pub(super) const SECTION: &str = "query-caches";

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let entries = settings.take_list(SECTION);
    for entry in &entries {
        let name = entry.text()?;
        let sections = settings.take_list(&format!("{SECTION}.{name}"));
        let definition = match &sections[..] {
            [] => continue,
            [section] => definition(section, settings),
            [.., again] => Err(again.error("is given twice")),
        };
        builder.options.query_caches.insert(name.to_owned(), definition);
    }
    Ok(builder)
}

fn definition(section: &Setting, settings: &mut Settings) -> Result<QueryCacheDefinition> {
    let path = |key: &str| format!("{}.{key}", section.path);
    let needs = |what| Error::new(ErrorKind::Config, format_args!("{} needs {what}", section.path));
    let map_name = settings.take(&path("map-name")).or(settings.take(&path("mapName")));
    let map_name = map_name.ok_or_else(|| needs("the name of its map"))?;
    // XML has the condition as the text of <predicate type="sql">.
    let sql = match settings.take(&path("predicate.sql")) {
        None if settings.take_if_is(&path("predicate.type"), "SQL") => {
            settings.take(&path("predicate"))
        }
        sql => sql,
    };
    let sql = sql.ok_or_else(|| needs("a predicate in SQL"))?;
    let usual = [("include-value", "TRUE"), ("populate", "TRUE"), ("coalesce", "FALSE")];
    for (key, word) in usual.into_iter().chain([("batch-size", "1"), ("delay-seconds", "0")]) {
        settings.take_if_is(&path(key), word);
    }
    let counts_entries = settings.take_if_is(&path("eviction.max-size-policy"), "ENTRY_COUNT");
    let mut count = |key| settings.take(&path(key)).map(|setting| setting.count()).transpose();
    Ok(QueryCacheDefinition {
        map_name: map_name.text()?.to_owned(),
        sql: sql.text()?.to_owned(),
        replay_buffer: count("buffer-size")?,
        max_entries: if counts_entries { count("eviction.size")? } else { None },
    })
}
