//! The command that writes a page or a picture.

use amort_machine::source::printable;
use amort_tracefmt::export::Picture;
use amort_tracefmt::session::BranchId;
use amort_tracefmt::{Recorder, Trace, TraceError};

use super::arguments::file_name;
use super::{Reply, Report, Viewer};
use crate::render::grouped;
use crate::saving;
use crate::status::{Failure, Result};
use crate::stepper::{self, Subject, Wanted};

/// As in `amort export`.
const MOST_BOXES: usize = 40;

impl Viewer {
    pub(super) fn export(&mut self, text: &str) -> Result<Reply> {
        let path = file_name(text);
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let heap = format!("the heap at step {}", grouped(self.machine().steps()));
        let picture = || Picture::after(self.state().last, self.machine(), MOST_BOXES);
        let (what, contents) = match extension.as_str() {
            "html" | "htm" => ("every branch".to_owned(), self.page()?),
            "svg" => (heap, picture().svg()),
            "dot" => (heap, picture().dot()),
            _ => {
                let why = "the name must end in .html for a page, or in .svg or .dot for a picture";
                return Err(Failure::cannot("export to", &path, why));
            }
        };
        saving::save(&path, |out| out.write_all(contents.as_bytes()))?;
        Report::of(format!("wrote {what} to {}", printable(&path.to_string_lossy()))).reply()
    }

    /// It opens where the viewer is.
    fn page(&mut self) -> Result<String> {
        let branches: Vec<_> = self.session.branches().map(|(id, _)| id).collect();
        let subjects = branches.into_iter().map(|id| self.subject(id)).collect::<Result<_>>()?;
        Ok(stepper::page(subjects, self.session.place().branch.number(), MOST_BOXES)?.html)
    }

    fn subject(&mut self, branch: BranchId) -> Result<Subject> {
        let (mut machine, origin, limits) = self.attempt(|session| session.restart(branch))?;
        let (here, sources) = (self.session.place(), self.machine().program().sources());
        let name = match sources.files().next() {
            Some((_, file)) if branch == BranchId::ROOT => file.name.clone().into(),
            _ => std::path::PathBuf::from(branch.to_string()),
        };
        let mut bytes = Vec::new();
        let recorded = Recorder::new(origin).record(&mut machine, &limits, &mut bytes);
        let trace = match recorded {
            _ if limits.interrupted() => Err(TraceError::Interrupted),
            Ok(_) => Trace::from_bytes(bytes),
            Err(error) => Err(error.into()),
        };
        let trace = trace.map_err(|error| Failure::of_trace(&name, error))?;
        let at = (here.branch == branch).then_some(here.step);
        let limits = limits.with_max_steps(u64::MAX);
        Ok(Subject { name, trace, wanted: Wanted { at, ..Wanted::default() }, limits })
    }
}
