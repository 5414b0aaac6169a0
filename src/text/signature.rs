//! Telling a file's kind by its first bytes, so that a container is never taken for samples or for text.

/// How much of a file is looked at.
pub(crate) const HEAD_BYTES: usize = 8192;

const UNPACK: &str = "unpack it first";
const CONVERT: &str = "convert it to WAV or FLAC";
const EXPORT: &str = "export its samples as WAV, SigMF or raw IQ";
const OTHER_FILE: &str = "check that it is the file that you meant";

/// A kind of file that the rig does not read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("it is {name}, which is not read; {advice}")]
pub(crate) struct Foreign {
    name: &'static str,
    advice: &'static str,
    /// Its mark, and the offset of that.
    mark: (&'static [u8], usize),
    extensions: &'static str,
}

const fn kind(
    name: &'static str,
    mark: (&'static [u8], usize),
    extensions: &'static str,
    advice: &'static str,
) -> Foreign {
    Foreign { name, advice, mark, extensions }
}

const KINDS: [Foreign; 33] = [
    kind("a gzip archive", (b"\x1F\x8B\x08", 0), "gz tgz", UNPACK),
    kind("a ZIP archive or an office document", (b"PK\x03\x04", 0), "zip npz", UNPACK),
    kind("a bzip2 archive", (b"1AY&SY", 4), "bz2 coco", UNPACK),
    kind("an xz archive", (b"\xFD7zXZ\0", 0), "xz lzma", UNPACK),
    kind("a Zstandard archive", (b"\x28\xB5\x2F\xFD", 0), "zst zstd", UNPACK),
    kind("an LZ4 archive", (b"\x04\x22\x4D\x18", 0), "lz4", UNPACK),
    kind("a 7-Zip archive", (b"7z\xBC\xAF\x27\x1C", 0), "7z", UNPACK),
    kind("a RAR archive", (b"Rar!\x1A\x07", 0), "rar", UNPACK),
    kind("a tar archive", (b"ustar", 257), "tar", "unpack it first, or give a SigMF archive the extension .sigmf"),
    kind("an MP4 or M4A file", (b"ftyp", 4), "mp4 m4a mov 3gp", CONVERT),
    kind("a Matroska or WebM file", (b"\x1A\x45\xDF\xA3", 0), "mkv mka webm", CONVERT),
    kind("Opus audio", (b"OpusHead", 28), "opus", CONVERT),
    kind("AAC audio", (b"ADIF", 0), "aac", CONVERT),
    kind("an AIFF file", (b"AIF", 8), "aif aiff aifc", CONVERT),
    kind("a Sun AU file", (b".snd", 0), "au snd", CONVERT),
    kind("a Core Audio file", (b"caff\0", 0), "caf", CONVERT),
    kind("a Wave64 file", (b"riff\x2E\x91", 0), "w64", CONVERT),
    kind("a big-endian WAV file", (b"RIFX", 0), "", CONVERT),
    kind("a Windows Media file", (b"\x30\x26\xB2\x75\x8E\x66", 0), "wma wmv asf", CONVERT),
    kind("AMR audio", (b"#!AMR", 0), "amr", CONVERT),
    kind("WavPack audio", (b"wvpk", 0), "", CONVERT),
    kind("Monkey's Audio", (b"MAC \x96", 0), "ape", CONVERT),
    kind("a SatDump ZIQ file", (b"ZIQ_", 0), "ziq", EXPORT),
    kind("an HDF5 file", (b"\x89HDF\r\n", 0), "h5 hdf5", EXPORT),
    kind("a MATLAB file", (b"MATLAB ", 0), "mat", EXPORT),
    kind("a NumPy array", (b"\x93NUMPY", 0), "npy", EXPORT),
    kind("a Midas BLUE file", (b"BLUEEEEI", 0), "blue", EXPORT),
    kind("a packet capture", (b"\xD4\xC3\xB2\xA1", 0), "pcap", EXPORT),
    kind("a packet capture", (b"\x4D\x3C\x2B\x1A", 8), "pcapng", EXPORT),
    kind("a PDF document", (b"%PDF-", 0), "pdf", OTHER_FILE),
    kind("a PNG picture", (b"\x89PNG\r\n", 0), "png", OTHER_FILE),
    kind("a JPEG picture", (b"JFIF\0", 6), "jpg jpeg", OTHER_FILE),
    kind("a JPEG picture", (b"Exif\0\0", 6), "", OTHER_FILE),
];

impl Foreign {
    pub fn by_content(head: &[u8]) -> Option<Self> {
        let is_marked = |kind: &Self| head.get(kind.mark.1..).is_some_and(|rest| rest.starts_with(kind.mark.0));
        // Three letters at that place are too likely in text or samples.
        let is_sure = |kind: &Self| kind.mark.0 != b"AIF" || head.starts_with(b"FORM");
        KINDS.into_iter().find(|kind| is_marked(kind) && is_sure(kind))
    }

    /// For those that have no mark, or have lost it.
    pub fn by_extension(extension: &str) -> Option<Self> {
        KINDS.into_iter().find(|kind| kind.extensions.split_whitespace().any(|known| known == extension))
    }
}
