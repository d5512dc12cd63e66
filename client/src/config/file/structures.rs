//! The sections for flake id generators, reliable topics and SQL.

use std::time::Duration;

use super::settings::{Setting, Settings};
use crate::cluster::{Overload, Prefetch, ResubmissionMode, TopicOptions};
use crate::config::ClientBuilder;
use crate::error::Result;
use crate::proxy::ringbuffer::MAX_READ_COUNT;

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let options = &mut builder.options.structures;
    for name in settings.take_names("flake-id-generator")? {
        options.flake_ids.insert(name.clone(), prefetch(&name, settings));
    }
    for name in settings.take_names("reliable-topic")? {
        options.reliable_topics.insert(name.clone(), topic(&name, settings));
    }
    if let Some(mode) = take_valid(settings, "sql.resubmission-mode", Setting::word) {
        options.sql_resubmission = match &*mode {
            "RETRY_SELECTS" => ResubmissionMode::RetrySelects,
            "RETRY_SELECTS_ALLOW_DUPLICATES" => ResubmissionMode::RetrySelectsAllowDuplicates,
            "RETRY_ALL" => ResubmissionMode::RetryAll,
            _ => ResubmissionMode::Never,
        };
    }
    Ok(builder)
}

fn prefetch(name: &str, settings: &mut Settings) -> Prefetch {
    let path = |key| format!("flake-id-generator.{name}.{key}");
    let count = take_valid(settings, &path("prefetch-count"), |count| {
        count.number(1..=Prefetch::MAX_COUNT)
    });
    let validity = take_valid(settings, &path("prefetch-validity-millis"), |millis| {
        Ok(match millis.number(i64::MIN..=i64::MAX)? {
            ..=0 => Duration::MAX,
            millis => Duration::from_millis(millis.unsigned_abs()),
        })
    });
    let default = Prefetch::default();
    Prefetch {
        count: count.unwrap_or(default.count),
        validity: validity.unwrap_or(default.validity),
    }
}

fn topic(name: &str, settings: &mut Settings) -> TopicOptions {
    let path = |key| format!("reliable-topic.{name}.{key}");
    let overload =
        match take_valid(settings, &path("topic-overload-policy"), Setting::word).as_deref() {
            Some("ERROR") => Overload::Fail,
            Some("DISCARD_OLDEST") => Overload::DiscardOldest,
            Some("DISCARD_NEWEST") => Overload::DiscardNewest,
            _ => Overload::Wait,
        };
    let read_batch_size =
        take_valid(settings, &path("read-batch-size"), |size| size.number(1..=MAX_READ_COUNT));
    TopicOptions { overload, read_batch_size }
}

/// A bad value gives a warning and no error, as files that have one must keep opening.
fn take_valid<T>(
    settings: &mut Settings,
    path: &str,
    read: impl FnOnce(&Setting) -> Result<T>,
) -> Option<T> {
    let value = read(&settings.take(path)?);
    value.inspect_err(|error| tracing::warn!(%error, "ignored a setting")).ok()
}
