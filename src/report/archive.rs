//! A report as one ZIP file, which `verify` accepts once it is unpacked.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::ReportError;
use super::files::{MANIFEST, RESULTS};
use super::manifest::{self, LEFT_OUT};

const LEFT_OUT_TEXT: &str = "This copy was made without its samples. The manifest still has their hashes.\n";

/// Writes it into `file` under a folder named `title`, and gives the file back at its start. The manifest is never
/// written again, so a change to the report still shows in the copy.
pub(crate) fn pack(folder: &Path, title: &str, with_samples: bool, file: File) -> Result<File, ReportError> {
    if !folder.join(RESULTS).exists() {
        return Err(ReportError::Invalid { path: folder.into(), problem: format!("there is no {RESULTS} in it") });
    }
    let mut names = manifest::files(folder)?;
    names.extend(folder.join(MANIFEST).exists().then(|| MANIFEST.into()));
    // A link may lead out of the folder.
    names.retain(|name| !folder.join(name).is_symlink());
    names.sort();
    let write = || -> io::Result<File> {
        let (mut zip, mut emptied) = (ZipWriter::new(file), BTreeSet::new());
        let (packed, stored) = (SimpleFileOptions::default(), zip::CompressionMethod::Stored);
        for name in &names {
            match manifest::samples_folder(name) {
                Some(samples) if !with_samples => drop(emptied.insert(samples)),
                samples => {
                    // Samples are mostly noise, which does not shrink.
                    let options = samples.map_or(packed, |_| packed.compression_method(stored));
                    zip.start_file(format!("{title}/{name}"), options)?;
                    io::copy(&mut File::open(folder.join(name))?, &mut zip)?;
                }
            }
        }
        for samples in emptied {
            zip.start_file(format!("{title}/{samples}/{LEFT_OUT}"), packed)?;
            zip.write_all(LEFT_OUT_TEXT.as_bytes())?;
        }
        let mut file = zip.finish()?;
        file.rewind().map(|()| file)
    };
    write().map_err(ReportError::at(folder))
}
