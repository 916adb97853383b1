//! Writes the marks and the feedback.

use std::path::{Path, PathBuf};

use super::{Format, Test};
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::terminal::Terminal;
use crate::frontend::by_extension;
use crate::runtime::host::Host;
use crate::tools::grade::download::{Kind, extension, pack};
use crate::tools::grade::gradebook::Gradebook;
use crate::tools::grade::report::Report;

impl Test {
    /// `None` stands for standard output.
    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !files::is_stdin(path))
    }

    /// No result may take the place of something that it was made from.
    pub(super) fn check_outputs(&self, kind: Kind) -> Result<(), Failure> {
        if self.feedback_zip.is_some() && kind != Kind::Canvas && !kind.is_moodle() {
            return Err(Failure::usage("`--feedback-zip` is for a download from Canvas or Moodle")
                .help("`--feedback DIR` writes a file for each student"));
        }
        if self.feedback_zip.is_some() && self.feedback_zip == self.output {
            return Err(Failure::usage("the marks and the feedback cannot go in one file"));
        }
        let named = [&self.class, &self.reference, &self.gradebook].into_iter().flatten();
        let inputs: Vec<&Path> = named.chain(&self.programs).map(PathBuf::as_path).collect();
        for path in self.output_file().into_iter().chain(self.feedback_zip.as_deref()) {
            files::spare(path, &inputs)?;
            if path.is_file() && self.may_be_work(path) {
                let cause = format!(
                    "the output would overwrite `{}`, which may be a program or a case",
                    files::name(path)
                );
                return Err(Failure::new(cause)
                    .help("name another output, outside the folders of the class and the cases"));
            }
        }
        if let (Some(feedback), Some(class)) = (&self.feedback, &self.class)
            && lies_in(class, feedback)
            && lies_in(feedback, class)
        {
            return Err(Failure::usage("the feedback cannot go among the class's own files")
                .help("name another folder"));
        }
        Ok(())
    }

    /// No program is ever looked for in a CSV, JSON or XML file, so an earlier report may be replaced.
    fn may_be_work(&self, path: &Path) -> bool {
        let name = files::name(path);
        let is_report = ["csv", "json", "xml"].contains(&&*extension(&name));
        let mut folders = self.class.iter().chain(&self.programs).chain([&self.cases]);
        by_extension(&name).is_some() || !is_report && folders.any(|folder| lies_in(path, folder))
    }

    pub(super) fn write_marks(
        &self,
        report: &Report,
        gradebook: Option<Gradebook>,
        terminal: &mut Terminal,
    ) -> Result<(), Failure> {
        // The report in text ends with the notes itself.
        let is_text_on_screen =
            gradebook.is_none() && self.format == Format::Text && self.output_file().is_none();
        if !is_text_on_screen {
            terminal.report(&report.notes());
        }
        let marks = match gradebook {
            Some(gradebook) => {
                let (filled, notes) = gradebook.fill(report, self.trust_ids);
                terminal.report(&notes);
                filled
            }
            None => self.formatted(report).into_bytes(),
        };
        match self.output_file() {
            Some(path) => files::write(path, &marks, false, &[]),
            None => terminal.print(marks),
        }
    }

    fn formatted(&self, report: &Report) -> String {
        match self.format {
            Format::Text => report.text(),
            Format::Json => report.json(),
            Format::Csv => report.csv(),
            Format::Junit => report.junit(),
            Format::Marks => report.marks(),
            Format::Gradescope => report.gradescope(&report.sheets[0]),
        }
    }

    pub(super) fn write_feedback(
        &self,
        report: &Report,
        terminal: &mut Terminal,
    ) -> Result<(), Failure> {
        if let Some(folder) = &self.feedback {
            files::make_folder(folder)?;
            for (name, text) in report.feedback() {
                files::write(&folder.join(name), text.as_bytes(), false, &[])?;
            }
        }
        if let Some(path) = &self.feedback_zip {
            let (texts, notes) = report.feedback_for_site();
            terminal.report(&notes);
            files::write(path, &pack(&texts).map_err(Failure::new)?, false, &[])?;
        }
        Ok(())
    }
}

fn lies_in(path: &Path, folder: &Path) -> bool {
    match (path.canonicalize(), folder.canonicalize()) {
        (Ok(path), Ok(folder)) => path.starts_with(folder),
        _ => false,
    }
}
