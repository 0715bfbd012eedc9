//! Seeded JSON: minified text, minified numbers, and small indented objects.

use serde_json::{Value, json};

pub const NAMES: [&str; 3] = ["tweets", "geo", "catalog"];

pub struct Rng(pub u64);

impl Rng {
    pub fn below(&mut self, n: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % n
    }
    fn word(&mut self) -> String {
        (0..2 + self.below(8)).map(|_| (b'a' + self.below(26) as u8) as char).collect()
    }
    /// Up to `max` words; one in eight is non-ASCII and one in sixteen has an escape.
    fn text(&mut self, max: u64) -> String {
        let words = (0..1 + self.below(max)).map(|_| match self.below(48) {
            0..5 => (0..2 + self.below(5))
                .map(|_| char::from_u32(0x3041 + self.below(80) as u32).unwrap())
                .collect(),
            5 => "é🙂".to_string(),
            6 => format!("\"{}\"", self.word()),
            7 => self.word() + "\n",
            8 => self.word() + "\x1b",
            _ => self.word(),
        });
        words.collect::<Vec<_>>().join(" ")
    }
    fn list(&mut self, min: u64, max: u64, item: fn(&mut Self) -> Value) -> Value {
        (0..min + self.below(max - min + 1)).map(|_| item(self)).collect()
    }
    fn url(&mut self) -> String {
        format!(
            "https://{}.example/{}/{}/{}.png",
            self.word(),
            self.word(),
            self.below(1 << 30),
            self.word()
        )
    }
    fn degrees(&mut self) -> f64 {
        let scale = 10u64.pow(5 + self.below(10) as u32);
        let units = (self.below(1 << 30) << 30 | self.below(1 << 30)) % (180 * scale);
        (units as i64 - 90 * scale as i64) as f64 / scale as f64
    }
}

fn tweet(r: &mut Rng) -> Value {
    json!({
        "id": r.below(1 << 31) << 20, "text": r.text(50), "source": r.url(), "lang": "en",
        "in_reply_to": if r.below(3) == 0 { json!(r.word()) } else { Value::Null },
        "retweet_count": r.below(5000), "favorited": r.below(2) == 0,
        "hashtags": r.list(0, 3, |r| json!(r.word())),
        "user": {
            "name": r.text(3), "screen_name": r.word(), "description": r.text(30),
            "profile_image_url": r.url(), "followers_count": r.below(100_000), "verified": r.below(9) == 0,
        },
    })
}

fn feature(r: &mut Rng) -> Value {
    let rings = r.list(1, 3, |r| r.list(20, 200, |r| json!([r.degrees(), r.degrees()])));
    json!({"type": "Feature", "properties": {"name": r.word()}, "geometry": {"type": "Polygon", "coordinates": rings}})
}

fn product(r: &mut Rng) -> Value {
    json!({
        "id": r.below(1 << 30), "name": r.text(4), "inStock": r.below(2) == 0,
        "logo": if r.below(4) == 0 { json!(r.url()) } else { Value::Null },
        "topicIds": r.list(0, 4, |r| json!(r.below(1 << 20))),
        "variants": r.list(1, 4, |r| json!({
            "sku": r.word(), "price": {"amount": r.below(100_000), "currency": "EUR"},
            "areas": r.list(0, 3, |r| json!({"areaId": r.below(1 << 24), "blockIds": []})),
        })),
    })
}

/// The input called `name`, a little over `size` bytes long.
pub fn generate(name: &str, size: usize) -> String {
    let mut rng = Rng(1);
    let mut out = String::from("[");
    while out.len() < size {
        out += &match name {
            "tweets" => tweet(&mut rng).to_string(),
            "geo" => feature(&mut rng).to_string(),
            _ => format!("\n{:#}", product(&mut rng)).replace('\n', "\n  "),
        };
        out.push(',');
    }
    out.pop();
    out + "]\n"
}

/// Messages of about 50 bytes.
pub fn tiny(count: usize) -> Vec<String> {
    let mut rng = Rng(1);
    let message =
        |_| json!({"id": rng.below(1 << 20), "op": rng.word(), "args": [rng.word(), true]});
    (0..count).map(message).map(|value| value.to_string()).collect()
}
