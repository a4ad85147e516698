//! Drawing a study at random.

/// SplitMix64, so that a seed gives the same study with any version of any library.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e3779b97f4a7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d049bb133111eb);
        ((mixed ^ (mixed >> 31)) % count as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        (1000.0 * (low + (high - low) * self.below(1001) as f64 / 1000.0)).round() / 1000.0
    }
}

/// A study without its refinement, that refinement for this many halvings of the first step, and the true order.
pub struct Drawn {
    pub text: String,
    pub refinement: Box<dyn Fn(usize) -> String>,
    pub truth: f64,
}

/// The two cases of a study: one asks for the truth less 0.3, and one for the truth plus 0.7.
pub fn claims(scheme: &str, truth: f64) -> String {
    format!(
        "figures: [measures]\ncases:\n- {{name: 'true', scheme: '{scheme}', expect: {{at_least: {:.1}}}}}\n\
         - {{name: 'false', scheme: '{scheme}', expect: {{at_least: {:.1}}}}}\n",
        truth - 0.3,
        truth + 0.7
    )
}
