use std::collections::VecDeque;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stop {
    Timeout,
    Closed,
    NoMemory,
}

impl From<TryReserveError> for Stop {
    fn from(_: TryReserveError) -> Self {
        Self::NoMemory
    }
}

/// Records, of which an empty one stands for a timeout. A clean close follows the last.
struct Script(VecDeque<Vec<u8>>);

impl Source for Script {
    type Stop = Stop;

    fn read(&mut self, buffer: &mut Vec<u8>) -> Result<(), Stop> {
        assert!(buffer.spare_capacity_mut().len() >= RECORD);
        let record = self.0.pop_front().ok_or(Stop::Closed)?;
        buffer.extend(&record);
        if record.is_empty() { Err(Stop::Timeout) } else { Ok(()) }
    }

    fn is_clean_close(stop: &Stop) -> bool {
        *stop == Stop::Closed
    }
}

fn reading(records: &[&str]) -> impl FnMut(Pattern, &str) -> (String, Option<Stop>) + use<> {
    let (mut reader, mut script) = (Reader::default(), Script(records.iter().map(|&record| record.into()).collect()));
    move |pattern, prefix| {
        let received = reader.receive(&mut script, pattern, prefix.as_bytes());
        (String::from_utf8(received.bytes.to_vec()).unwrap(), received.stop)
    }
}

#[test]
fn a_line_loses_every_return_but_those_of_its_prefix() {
    let mut receive = reading(&["a\rb\r", "\r\n\nc\r", "", "d\ne"]);
    assert_eq!(receive(Pattern::Line, "\r>"), ("\r>ab".into(), None));
    assert_eq!(receive(Pattern::Line, ""), ("".into(), None));
    assert_eq!(receive(Pattern::Line, ""), ("c".into(), Some(Stop::Timeout)));
    assert_eq!(receive(Pattern::Line, "c"), ("cd".into(), None));
    assert_eq!(receive(Pattern::Line, ""), ("e".into(), Some(Stop::Closed)));
}

#[test]
fn a_count_includes_the_prefix() {
    let mut receive = reading(&["", "abcdef"]);
    assert_eq!(receive(Pattern::Count(2), "long"), ("long".into(), None));
    assert_eq!(receive(Pattern::Count(0), ""), ("".into(), Some(Stop::Timeout)));
    assert_eq!(receive(Pattern::Count(0), ""), ("".into(), None));
    assert_eq!(receive(Pattern::Count(4), "12"), ("12ab".into(), None));
    assert_eq!(receive(Pattern::Count(usize::MAX), ""), ("cdef".into(), Some(Stop::Closed)));
}

#[test]
fn all_needs_a_clean_close_and_a_byte_of_its_own() {
    let mut receive = reading(&["a", "", "b\r\n"]);
    assert_eq!(receive(Pattern::All, ""), ("a".into(), Some(Stop::Timeout)));
    assert_eq!(receive(Pattern::All, "a"), ("ab\r\n".into(), None));
    assert_eq!(receive(Pattern::All, "a"), ("a".into(), Some(Stop::Closed)));
}

#[test]
fn a_large_result_is_given_back_and_what_follows_it_is_kept() {
    let (mut reader, mut script) = (Reader::default(), Script(vec![vec![7; RECORD]; 40].into()));
    assert_eq!(reader.receive(&mut script, Pattern::Count(40 * RECORD - 3), b"").bytes.len(), 40 * RECORD - 3);
    reader.trim();
    assert!(reader.buffer.capacity() <= RECORD);
    assert_eq!(reader.receive(&mut script, Pattern::All, b"").bytes, [7; 3]);
}

/// The rules again, a byte at a time. `None` in `input` is a timeout.
fn model(input: &mut VecDeque<Option<u8>>, pattern: Pattern, prefix: &[u8]) -> (Vec<u8>, Option<Stop>) {
    let mut output = prefix.to_vec();
    loop {
        let has_data = !output.is_empty() || matches!(input.front(), Some(Some(_)));
        if matches!(pattern, Pattern::Count(count) if output.len() >= count && has_data) {
            return (output, None);
        }
        match (input.pop_front(), pattern) {
            (None, Pattern::All) if output.len() > prefix.len() => return (output, None),
            (None, _) => return (output, Some(Stop::Closed)),
            (Some(None), _) => return (output, Some(Stop::Timeout)),
            (Some(Some(b'\n')), Pattern::Line) => return (output, None),
            (Some(Some(b'\r')), Pattern::Line) => {}
            (Some(Some(byte)), _) => output.push(byte),
        }
    }
}

fn text() -> impl Strategy<Value = Vec<u8>> {
    vec(prop_oneof![Just(b'\r'), Just(b'\n'), any::<u8>(), any::<u8>()], 0..12)
}

fn pattern() -> impl Strategy<Value = Pattern> {
    prop_oneof![4 => Just(Pattern::Line), 1 => Just(Pattern::All), 4 => (0..24usize).prop_map(Pattern::Count)]
}

proptest! {
    #[test]
    fn agrees_with_the_model_however_the_input_is_cut(
        records in vec(text(), 0..24),
        calls in vec((pattern(), prop_oneof![Just(Vec::new()), text()]), 1..32),
    ) {
        let mut input = VecDeque::new();
        for record in &records {
            input.extend(record.iter().copied().map(Some).chain(record.is_empty().then_some(None)));
        }
        let total = input.iter().flatten().count();
        let (mut reader, mut script) = (Reader::default(), Script(records.into()));
        for (pattern, prefix) in calls {
            let shortcut = matches!((pattern, &*prefix), (Pattern::Line, [])).then(|| reader.buffered_line(usize::MAX)).flatten();
            let result = shortcut.map(|line| (line.to_vec(), None)).unwrap_or_else(|| {
                let received = reader.receive(&mut script, pattern, &prefix);
                (received.bytes.to_vec(), received.stop)
            });
            prop_assert_eq!(result, model(&mut input, pattern, &prefix));
            let left = input.iter().flatten().count();
            prop_assert_eq!(reader.consumed as usize, total - left);
            prop_assert_eq!(reader.unread().len(), left - script.0.iter().map(Vec::len).sum::<usize>());
        }
    }
}
