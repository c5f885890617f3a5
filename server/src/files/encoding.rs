//! Text files as bytes: decoding any encoding that people save, and encoding again with nothing
//! changed but the text.

use std::borrow::Cow;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;

/// The most bytes in a file or in a protocol message.
pub(crate) const SIZE_LIMIT: u64 = 256 << 20;

/// How many bytes or characters at the start decide what kind of file it is.
const HEAD: usize = 2048;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf8Bom,
    Utf16Le {
        marked: bool,
    },
    Utf16Be {
        marked: bool,
    },
    /// Analytica's old encoding. It decodes as Windows-1252, which is how an editor shows it, so
    /// its `≠ ≤ ≥` arrive as U+00AD, `²` and `³`.
    EightBit,
}

impl Encoding {
    /// Whether an editor detects it without being told.
    pub(crate) fn is_evident(self) -> bool {
        match self {
            Self::Utf8 | Self::Utf8Bom => true,
            Self::Utf16Le { marked } | Self::Utf16Be { marked } => marked,
            Self::EightBit => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    /// Without the byte order mark.
    pub(crate) text: String,
    pub(crate) encoding: Encoding,
}

#[derive(Debug)]
pub(crate) enum ReadError {
    Io(io::Error),
    NotRegular,
    TooLarge,
    Utf32,
    /// The bytes are not valid in the named encoding, which their mark announces.
    Damaged(&'static str),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Io(error) if error.kind() == io::ErrorKind::NotFound => {
                f.write_str("there is no such file")
            }
            Self::Io(error) => error.fmt(f),
            Self::NotRegular => f.write_str("it is not a regular file"),
            Self::TooLarge => write!(f, "it is over the size limit of {} MiB", SIZE_LIMIT >> 20),
            Self::Utf32 => f.write_str("it is in UTF-32; save it as UTF-8"),
            Self::Damaged(name) => write!(f, "it is marked as {name} but is not valid {name}"),
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Reads a regular file. Whether the text is a model is for [`unsupported_format`] to say.
pub(crate) fn read(path: &Path) -> Result<Decoded, ReadError> {
    // Opening a FIFO blocks and opening a device can act on it, so look before opening.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(ReadError::NotRegular);
    }
    if metadata.len() > SIZE_LIMIT {
        return Err(ReadError::TooLarge);
    }
    read_from(File::open(path)?, metadata.len() as usize)
}

/// Reads to the end, or until the size limit is passed.
pub(crate) fn read_from(input: impl Read, expected_size: usize) -> Result<Decoded, ReadError> {
    let mut bytes = Vec::with_capacity(expected_size);
    input.take(SIZE_LIMIT + 1).read_to_end(&mut bytes)?;
    decode(bytes)
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<Decoded, ReadError> {
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(ReadError::TooLarge);
    }
    let encoding = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(ReadError::Utf32),
        [0xFF, 0xFE, ..] => Encoding::Utf16Le { marked: true },
        [0xFE, 0xFF, ..] => Encoding::Utf16Be { marked: true },
        all if all.starts_with(UTF8_MARK) => Encoding::Utf8Bom,
        all if is_mostly_ascii_utf16(all, 1) => Encoding::Utf16Le { marked: false },
        all if is_mostly_ascii_utf16(all, 0) => Encoding::Utf16Be { marked: false },
        all if declares_eight_bit(all) => Encoding::EightBit,
        _ => Encoding::Utf8,
    };
    let text = match encoding {
        Encoding::Utf8 => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => return Ok(decode_eight_bit(error.as_bytes())),
        },
        Encoding::Utf8Bom => {
            bytes.drain(..UTF8_MARK.len());
            String::from_utf8(bytes).map_err(|_| ReadError::Damaged("UTF-8"))?
        }
        Encoding::Utf16Le { marked } | Encoding::Utf16Be { marked } => {
            let little = matches!(encoding, Encoding::Utf16Le { .. });
            let decoder = if little { encoding_rs::UTF_16LE } else { encoding_rs::UTF_16BE };
            let body = &bytes[if marked { 2 } else { 0 }..];
            match decoder.decode_without_bom_handling_and_without_replacement(body) {
                Some(text) => text.into_owned(),
                None if marked => return Err(ReadError::Damaged("UTF-16")),
                None => return Ok(decode_eight_bit(&bytes)),
            }
        }
        Encoding::EightBit => return Ok(decode_eight_bit(&bytes)),
    };
    Ok(Decoded { text, encoding })
}

fn decode_eight_bit(bytes: &[u8]) -> Decoded {
    let text = WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    Decoded { text, encoding: Encoding::EightBit }
}

/// Whether most pairs of bytes have a zero at `high`, and only there.
fn is_mostly_ascii_utf16(bytes: &[u8], high: usize) -> bool {
    let pairs = bytes[..bytes.len().min(HEAD)].chunks_exact(2);
    let ascii = pairs.clone().filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count();
    ascii * 2 > pairs.len()
}

/// Whether the header comment says `encoding="ascii"`, by which Analytica means its 8-bit encoding.
pub(crate) fn declares_eight_bit(bytes: &[u8]) -> bool {
    const DECLARATION: &[u8] = b"encoding=\"ascii\"";
    let head = bytes[..bytes.len().min(HEAD)].trim_ascii_start();
    let Some(comment) = head.strip_prefix(b"{") else { return false };
    let comment = &comment[..memchr::memchr(b'}', comment).unwrap_or(0)];
    comment.windows(DECLARATION.len()).any(|part| part.eq_ignore_ascii_case(DECLARATION))
}

/// The inverse of [`decode`]. It fails with the first character that the encoding lacks.
pub(crate) fn encode(text: &str, encoding: Encoding) -> Result<Cow<'_, [u8]>, char> {
    let utf16 = |marked: bool, to_bytes: fn(u16) -> [u8; 2]| {
        marked.then_some(0xFEFF).into_iter().chain(text.encode_utf16()).flat_map(to_bytes).collect()
    };
    Ok(match encoding {
        Encoding::Utf8 => text.as_bytes().into(),
        Encoding::Utf8Bom => [UTF8_MARK, text.as_bytes()].concat().into(),
        Encoding::Utf16Le { marked } => utf16(marked, u16::to_le_bytes),
        Encoding::Utf16Be { marked } => utf16(marked, u16::to_be_bytes),
        Encoding::EightBit => match WINDOWS_1252.encode(text) {
            (bytes, _, false) => bytes,
            _ => {
                let lacks = |it: &char| WINDOWS_1252.encode(it.encode_utf8(&mut [0; 4])).2;
                return Err(text.chars().find(lacks).unwrap_or(char::REPLACEMENT_CHARACTER));
            }
        },
    })
}

/// Why the text cannot be read as a model or a sheet, if so. It looks only at the start, so it is
/// cheap enough for every keystroke.
pub(crate) fn unsupported_format(text: &str) -> Option<&'static str> {
    let head = &text[..text.floor_char_boundary(HEAD)];
    let start = head.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{FEFF}');
    if start.starts_with("<?xml") || start.starts_with("<ana ") {
        return Some(
            "This model is in Analytica's XML format, which is not supported. Open it in \
             Analytica, choose File > Save As and clear \"Save in XML Format\".",
        );
    }
    // A stray control character in a description does not make a file binary.
    let controls = head.bytes().filter(|it| matches!(it, 0..=8 | 14..=31)).count();
    if controls < 3 || controls * 50 < head.len() {
        return None;
    }
    // The layout of an encrypted model is not published. Other binary formats start with sizes
    // and flags, which hold zero bytes, whereas scrambled text seldom does.
    Some(if head.bytes().take(16).any(|it| it == 0) {
        "This is a binary file, not the text of an Analytica model."
    } else {
        "This file is not readable text: it looks like an encrypted or browse-only model, which \
         only Analytica can open. Use the unlocked model that it was copied from."
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "Variable Caf\u{E9}\rTitle: \u{201C}x\u{201D}~\r\ny\n";

    #[test]
    fn every_encoding_is_recognised_and_round_trips() {
        for encoding in [
            Encoding::Utf8,
            Encoding::Utf8Bom,
            Encoding::Utf16Le { marked: true },
            Encoding::Utf16Le { marked: false },
            Encoding::Utf16Be { marked: true },
            Encoding::Utf16Be { marked: false },
            Encoding::EightBit,
        ] {
            let bytes = encode(TEXT, encoding).unwrap().into_owned();
            assert_eq!(decode(bytes).unwrap(), Decoded { text: TEXT.into(), encoding });
        }
    }

    #[test]
    fn any_bytes_that_decode_are_written_back_unchanged() {
        let mut random = fastrand::Rng::with_seed(1);
        let starts: [&[u8]; 5] = [b"", UTF8_MARK, b"\xFF\xFE", b"\xFE\xFF", b"a\0b\0c\0d\0e\0"];
        let mut decoded_count = 0;
        for round in 0..2000 {
            let mut bytes = starts[round % starts.len()].to_vec();
            bytes.extend((0..random.usize(..8)).map(|_| random.u8(..)));
            if let Ok(decoded) = decode(bytes.clone()) {
                assert_eq!(encode(&decoded.text, decoded.encoding).unwrap(), bytes);
                decoded_count += 1;
            }
        }
        assert!(decoded_count > 1000);
    }

    #[test]
    fn only_the_header_can_declare_the_eight_bit_encoding() {
        let declared = decode(b"{ Model M, encoding=\"ascii\" }\r\xC2\xB2".to_vec()).unwrap();
        assert_eq!(declared.encoding, Encoding::EightBit);
        assert!(declared.text.ends_with("\u{C2}\u{B2}"));
        let quoted = decode(b"{ Model M }\rTitle: encoding=\"ascii\" }".to_vec()).unwrap();
        assert_eq!(quoted.encoding, Encoding::Utf8);
    }

    #[test]
    fn a_character_that_does_not_fit_is_refused() {
        assert_eq!(encode("\u{E9} \u{2192}", Encoding::EightBit), Err('\u{2192}'));
    }

    #[test]
    fn damaged_and_unreadable_files_say_why() {
        let message = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().to_string();
        assert!(message(b"\xEF\xBB\xBFa\xFF").contains("not valid UTF-8"));
        assert!(message(b"\xFF\xFEa").contains("not valid UTF-16"));
        assert!(message(b"\xFF\xFE\0\0a\0\0\0").contains("UTF-32"));

        let folder = tempfile::tempdir().unwrap();
        assert!(matches!(read(folder.path()), Err(ReadError::NotRegular)));
        let huge = folder.path().join("huge.ana");
        File::create(&huge).unwrap().set_len(SIZE_LIMIT + 1).unwrap();
        assert!(read(&huge).unwrap_err().to_string().contains("256 MiB"));
    }

    #[test]
    fn other_formats_are_named() {
        let cause = |bytes: &[u8]| unsupported_format(&decode(bytes.to_vec()).unwrap().text);
        assert!(cause(b"\xEF\xBB\xBF\r\n<?xml version=\"1.0\"?>").unwrap().contains("Save As"));
        assert!(cause(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01").unwrap().contains("binary"));
        let scrambled = (0..4000u32).map(|it| (it * 167 + 13) as u8);
        let encrypted: Vec<u8> =
            b"{ From user U, Model M }\r".iter().copied().chain(scrambled).collect();
        assert!(cause(&encrypted).unwrap().contains("encrypted"));
        assert_eq!(cause(b"Variable A\rTitle: \x1B[1m\t<?xml\r"), None);
        assert_eq!(cause(b""), None);
    }
}
