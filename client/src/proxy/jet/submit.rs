//! Submits a jar: its description and then its parts, all to one member, which runs it.

use std::path::PathBuf;
use std::sync::Arc;

use uuid::Uuid;

use super::exceptions::reclassify_upload;
use super::jar::JarFile;
use crate::cluster::{Call, Cluster, SingleCall, Target, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Connection;
use crate::protocol::Request;
use crate::protocol::codec::jet as codec;
use crate::proxy::arguments::in_range;
use crate::proxy::calls::{Deferred, call_with_options};

/// A tenth of Java's, as a part holds up the other calls on its connection.
const DEFAULT_PART_SIZE: usize = 1_000_000;
const MAX_UPLOADS: u32 = 3;

/// A [`Call`] that submits a jar. Made by [`Jet::submit_jar`](super::Jet::submit_jar).
///
/// ```no_run
/// async fn deploy(client: &hazelcast::Client) -> hazelcast::Result<()> {
///     let call = client.jet().submit_jar("target/totals.jar").job_name("totals");
///     call.args(["orders"]).on_progress(|sent, total| println!("{sent} of {total} bytes")).await
/// }
/// ```
#[must_use = "a call sends nothing until it is awaited"]
#[doc(alias = "SubmitJobParameters")]
pub struct SubmitJarCall {
    call: Deferred<(), Submission>,
}

call_with_options!(SubmitJarCall => ());

impl SubmitJarCall {
    pub(super) fn new(cluster: Cluster, path: PathBuf) -> Self {
        let submission = Submission {
            cluster,
            path,
            is_on_member: false,
            job_name: None,
            main_class: None,
            snapshot_name: None,
            args: Vec::new(),
            part_size: DEFAULT_PART_SIZE,
            on_progress: Box::new(|_, _| ()),
        };
        Self { call: Deferred::new(submission, |submission| Call::composite(submission.run())) }
    }

    /// Names the job, in place of any name that `main` gives it.
    pub fn job_name(self, name: impl Into<String>) -> Self {
        self.with(|submission| submission.job_name = Some(name.into()))
    }

    /// The class whose `main` runs. The default is the `Main-Class` of the jar's manifest.
    pub fn main_class(self, class: impl Into<String>) -> Self {
        self.with(|submission| submission.main_class = Some(class.into()))
    }

    /// Adds arguments for `main`.
    #[doc(alias = "setJobParameters")]
    pub fn args(self, args: impl IntoIterator<Item: Into<String>>) -> Self {
        self.with(|submission| submission.args.extend(args.into_iter().map(Into::into)))
    }

    /// Starts the job from an exported snapshot, which only Enterprise members can make.
    pub fn snapshot_name(self, name: impl Into<String>) -> Self {
        self.with(|submission| submission.snapshot_name = Some(name.into()))
    }

    /// How many bytes one request carries; the default is 1,000,000. The client holds about two parts.
    pub fn part_size(self, bytes: usize) -> Self {
        self.with(|submission| submission.part_size = bytes)
    }

    /// Calls `report` with the bytes that the member has and the size of the jar: with 0 when an
    /// upload starts, and after each part. The last part counts once `main` has returned.
    pub fn on_progress(self, report: impl FnMut(u64, u64) + Send + 'static) -> Self {
        self.with(|submission| submission.on_progress = Box::new(report))
    }

    /// Uploads nothing, as every member has the jar at that path. They still need resource upload
    /// enabled.
    #[doc(alias = "withJarOnMember")]
    pub fn on_member(self) -> Self {
        self.with(|submission| submission.is_on_member = true)
    }

    fn with(mut self, change: impl FnOnce(&mut Submission)) -> Self {
        self.call.set(change);
        self
    }
}

struct Submission {
    cluster: Cluster,
    path: PathBuf,
    is_on_member: bool,
    job_name: Option<String>,
    main_class: Option<String>,
    snapshot_name: Option<String>,
    args: Vec<String>,
    part_size: usize,
    on_progress: Box<dyn FnMut(u64, u64) + Send>,
}

impl Submission {
    async fn run(mut self) -> Result<()> {
        let result =
            if self.is_on_member { self.run_on_member().await } else { self.upload().await };
        result.map_err(|error| error.context(format_args!("cannot submit {}", self.path.display())))
    }

    async fn run_on_member(&mut self) -> Result<()> {
        let not_text = || Error::invalid_argument("a path on a member must be Unicode");
        let call = self.describe(Uuid::new_v4(), self.path.to_str().ok_or_else(not_text)?, "");
        at_most_once(call).await
    }

    async fn upload(&mut self) -> Result<()> {
        in_range("part_size", self.part_size, 1)?;
        let jar = JarFile::open(self.cluster.runtime(), self.path.clone()).await?;
        let mut uploads = 1;
        loop {
            let (_, connection) = self.cluster.coordinator(Target::Any).await?;
            match self.upload_over(&connection, &jar).await {
                // A member refuses a part that it already has, and does not tell which those are.
                Err(cause) if cause.kind() == ErrorKind::Connection && uploads < MAX_UPLOADS => {
                    tracing::debug!(%cause, "uploading a jar again");
                    deadline::forget_writes();
                    uploads += 1;
                }
                result => return result,
            }
        }
    }

    async fn upload_over(&mut self, connection: &Arc<Connection>, jar: &JarFile) -> Result<()> {
        let (session_id, target) = (Uuid::new_v4(), Target::Connection(Arc::clone(connection)));
        let total_part_number =
            i32::try_from(jar.size.div_ceil(self.part_size as u64)).map_err(|_| {
                Error::invalid_argument("part_size is too small for a jar of this size")
            })?;
        let description = self.describe(session_id, &self.temporary_name(), &jar.sha256_hex);
        description.to(target.clone()).await?;

        let mut sent = 0;
        (self.on_progress)(sent, jar.size);
        for current_part_number in 1..=total_part_number {
            let part = jar.part(sent, self.part_size).await?;
            let call = self.send(&codec::UploadJobMultipart {
                session_id,
                current_part_number,
                total_part_number,
                part_data: &part.bytes,
                part_size: in_range("part_size", part.bytes.len(), 1)?,
                sha256_hex: &part.sha256_hex,
            });
            sent += part.bytes.len() as u64;
            drop(part);
            let call = call.to(target.clone());
            if sent < jar.size {
                call.await?
            } else {
                at_most_once(call).await?
            }
            (self.on_progress)(sent, jar.size);
        }
        Ok(())
    }

    fn describe(&self, session_id: Uuid, file_name: &str, sha256_hex: &str) -> SingleCall<()> {
        self.send(&codec::UploadJobMetaData {
            session_id,
            jar_on_member: self.is_on_member,
            file_name,
            sha256_hex,
            snapshot_name: self.snapshot_name.as_deref(),
            job_name: self.job_name.as_deref(),
            main_class: self.main_class.as_deref(),
            job_parameters: &self.args,
        })
    }

    fn send(&self, request: &impl Request) -> SingleCall<()> {
        self.cluster.send(request).reclassified(reclassify_upload)
    }

    /// How the name of the member's copy starts. Any file system and locale must allow it.
    fn temporary_name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let portable = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
        stem.chars().take(64).map(portable).collect()
    }
}

/// For the request that runs `main`, although its definition says that it is retryable.
async fn at_most_once(call: SingleCall<()>) -> Result<()> {
    deadline::note_write();
    call.repeatable(false).await
}
