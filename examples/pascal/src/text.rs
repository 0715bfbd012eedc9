//! The files `input` and `output`.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Stdin, Stdout, Write};

use crate::machine::Outcome;

pub struct Text {
    input: BufReader<Stdin>,
    output: BufWriter<Stdout>,
    /// Whether a line has begun. It has an end to read, even if the input stops short of that.
    is_in_line: bool,
}

impl Text {
    pub fn new() -> Text {
        let (input, output) = (BufReader::new(io::stdin()), BufWriter::new(io::stdout()));
        Text { input, output, is_in_line: false }
    }

    /// Pads on the left, or cuts on the right.
    pub fn write(&mut self, text: &[u8], width: i32) -> Outcome {
        let width = usize::try_from(width).map_err(|_| "a width cannot be negative")?;
        let mut padding = io::repeat(b' ').take(width.saturating_sub(text.len()) as u64);
        io::copy(&mut padding, &mut self.output)?;
        Ok(self.output.write_all(&text[..text.len().min(width)])?)
    }

    pub fn eof(&mut self) -> Outcome<bool> {
        Ok(self.peek()?.is_none())
    }

    pub fn eoln(&mut self) -> Outcome<bool> {
        Ok(matches!(self.peek()?, None | Some(b'\r' | b'\n')))
    }

    /// The end of a line reads as a blank.
    pub fn read_char(&mut self) -> Outcome<u8> {
        if let Some(byte) = self.take_if(|byte| !b"\r\n".contains(&byte))? {
            return Ok(byte);
        }
        if self.eof()? && !self.is_in_line {
            return Err("there is no more input to read".into());
        }
        self.read_line().map(|()| b' ')
    }

    pub fn read_line(&mut self) -> Outcome {
        while self.take_if(|byte| byte != b'\n')?.is_some() {}
        self.take_if(|_| true)?;
        self.is_in_line = false;
        Ok(())
    }

    pub fn read_integer(&mut self) -> Outcome<i32> {
        while self.take_if(|byte| byte.is_ascii_whitespace())?.is_some() {}
        let sign = self.take_if(|byte| b"+-".contains(&byte))?;
        let mut number = String::from_iter(sign.map(char::from));
        while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit())? {
            number.push(digit.into());
        }
        number.parse().map_err(|_| "the input has no integer here, or one that is too large".into())
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        if self.input.buffer().is_empty() {
            // A prompt must show before the program waits.
            self.output.flush()?;
        }
        Ok(self.input.fill_buf()?.first().copied())
    }

    fn take_if(&mut self, wanted: fn(u8) -> bool) -> io::Result<Option<u8>> {
        let byte = self.peek()?.filter(|&byte| wanted(byte));
        if let Some(byte) = byte {
            self.input.consume(1);
            self.is_in_line = byte != b'\n';
        }
        Ok(byte)
    }
}
