//! One subscriber for the process, with no filter, that exports to memory.

use std::sync::LazyLock;

use anyhow::Result;
use opentelemetry::trace::{TraceContextExt, TracerProvider};
use opentelemetry::{KeyValue, TraceId};
use opentelemetry_sdk::trace::{InMemorySpanExporter, SdkTracerProvider, SpanData};
use tracing::Instrument;
use tracing_opentelemetry::OpenTelemetrySpanExt;
use tracing_subscriber::prelude::*;

static EXPORTER: LazyLock<InMemorySpanExporter> = LazyLock::new(|| {
    let exporter = InMemorySpanExporter::default();
    let provider = SdkTracerProvider::builder().with_simple_exporter(exporter.clone()).build();
    let layer = tracing_opentelemetry::layer().with_tracer(provider.tracer("test"));
    tracing_subscriber::registry().with(layer).init();
    exporter
});

/// The spans that have ended below one caller's span, in the order of their ends.
pub(crate) struct Trace {
    pub(crate) caller: SpanData,
    pub(crate) spans: Vec<SpanData>,
}

impl Trace {
    /// Runs `work` in a span. That must end with it, so nothing of the client's may hold it open.
    pub(crate) async fn of(work: impl Future<Output = Result<()>>) -> Result<Self> {
        LazyLock::force(&EXPORTER);
        let span = tracing::info_span!("caller");
        let id = span.context().span().span_context().trace_id();
        work.instrument(span).await?;
        Ok(Self::with_id(id))
    }

    fn with_id(id: TraceId) -> Self {
        let mut spans = exported(|span| span.span_context.trace_id() == id);
        let caller =
            spans.pop().filter(|last| last.name == "caller").expect("the caller ends last");
        Self { caller, spans }
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.spans.iter().map(|span| &*span.name).collect()
    }

    /// Checks that it has just these spans, each a child of the caller's.
    #[track_caller]
    pub(crate) fn assert_children(&self, names: &[&str]) {
        assert_eq!(self.names(), names);
        for span in &self.spans {
            assert_eq!(span.parent_span_id, self.caller.span_context.span_id(), "{}", span.name);
        }
    }

    #[track_caller]
    pub(crate) fn assert_never_mentions(&self, text: &str) {
        let all = format!("{:?}", self.spans);
        assert!(!all.contains(text), "{text} is in {all}");
    }
}

pub(crate) fn exported(wanted: impl Fn(&SpanData) -> bool) -> Vec<SpanData> {
    EXPORTER.get_finished_spans().unwrap().into_iter().filter(wanted).collect()
}

/// An attribute as text, which is empty if it is missing. None may be set twice.
#[track_caller]
pub(crate) fn text(attributes: &[KeyValue], key: &str) -> String {
    let mut found = attributes.iter().filter(|attribute| attribute.key.as_str() == key);
    let text = found.next().map(|attribute| attribute.value.to_string()).unwrap_or_default();
    assert!(found.next().is_none(), "{key} is set twice");
    text
}
