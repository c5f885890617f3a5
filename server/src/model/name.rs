//! Identifiers as Analytica compares them.

use std::hash::{BuildHasher, Hash, Hasher};

use ecow::EcoString;
use icu_normalizer::ComposingNormalizerBorrowed;
use rustc_hash::FxBuildHasher;

/// Old releases cut identifiers to this many characters, yet kept longer references to them.
const LEGACY_LENGTH: usize = 20;

/// An identifier without its letter case and in Unicode form NFKC, so that equal names are equal
/// values. It is a key: show users the spelling from the source instead.
#[derive(Clone, Debug, Default, Eq, PartialOrd, Ord)]
pub(crate) struct Name(EcoString);

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        super::work::step();
        self.0 == other.0
    }
}

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl Name {
    pub(crate) fn new(spelling: &str) -> Self {
        if spelling.is_ascii() {
            let mut name = EcoString::from(spelling);
            name.make_mut().make_ascii_lowercase();
            return Self(name);
        }
        let normal = ComposingNormalizerBorrowed::new_nfkc().normalize(spelling);
        // Greek has a second small sigma for the end of a word, and one capital for both.
        let small = normal.chars().flat_map(char::to_lowercase);
        Self(small.map(|letter| if letter == 'ς' { 'σ' } else { letter }).collect())
    }

    /// The name in lower case.
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// Equal names have equal digests. So has a long name with the one it may have been cut to.
    #[inline]
    pub(crate) fn digest(&self) -> u64 {
        FxBuildHasher.hash_one(self.cut().unwrap_or(&self.0))
    }

    /// What an old release would have cut this name to, if it is longer than that.
    pub(crate) fn truncated(&self) -> Option<Self> {
        Some(Self(self.cut()?.into()))
    }

    #[inline]
    fn cut(&self) -> Option<&str> {
        let name = self.as_str();
        if name.len() <= LEGACY_LENGTH {
            return None;
        }
        Some(&name[..name.char_indices().nth(LEGACY_LENGTH)?.0])
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn letter_case_counts_in_no_name_of_any_length() {
        for (one, other) in [
            ("Cost", "cOST"),
            ("Total_cost_of_all_the_years", "TOTAL_COST_OF_ALL_THE_YEARS"),
            ("ΚΟΣΤΟΣ", "κοστος"),
            ("ΣΥΝΟΛΙΚΟ_ΕΤΗΣΙΟ_ΚΟΣΤΟΣ", "συνολικο_ετησιο_κοστος"),
        ] {
            assert_eq!(Name::new(one), Name::new(other));
            assert_ne!(Name::new(one), Name::new(&format!("{other}s")));
        }
    }
}
