;; Reads one column of the cells that cells.wat has found. Each cell is loaded whole into a vector, so
;; that no branch depends on its length: those are what a loop over bytes spends its time on.
(module
  (import "host" "memory" (memory 1))
  (import "host" "spans" (global $spans i32))
  (import "host" "firstCells" (global $firstCells i32))
  (import "host" "digits" (global $digits i32))
  (import "host" "scales" (global $scales i32))

  ;; For each record, writes the digits of -12.50 as the double -1250, and its scale as a byte. Writes
  ;; NaN unless the cell is such a number, of 15 characters at most and with no needless zero in front.
  (func (export "numbers") (param $count i32) (param $column i32)
    (local $record i32) (local $cell i32) (local $start i32) (local $end i32) (local $length i32)
    (local $isNegative i32) (local $others i32) (local $point i32) (local $scale i32) (local $isValid i32)
    (local $bytes v128) (local $isOwn v128) (local $isDigit v128) (local $lanes v128) (local $value f64)
    (local.set $lanes (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15))
    (loop $records
      (local.set $value (f64.const nan))
      (block $invalid
        (local.set $cell (i32.add (global.get $firstCells) (i32.shl (local.get $record) (i32.const 2))))
        (br_if $invalid
          (i32.ge_u (local.get $column)
            (i32.sub (i32.load offset=4 (local.get $cell)) (i32.load (local.get $cell)))))
        (local.set $cell
          (i32.add (global.get $spans)
            (i32.shl (i32.add (i32.load (local.get $cell)) (local.get $column)) (i32.const 3))))
        (local.set $start (i32.load (local.get $cell)))
        (local.set $end (i32.load offset=4 (local.get $cell)))
        (local.set $isNegative (i32.eq (i32.load8_u (local.get $start)) (i32.const 0x2d)))
        (local.set $start (i32.add (local.get $start) (local.get $isNegative)))
        (local.set $length (i32.sub (local.get $end) (local.get $start)))
        (br_if $invalid (i32.ge_u (i32.sub (local.get $length) (i32.const 1)) (i32.const 15)))
        (br_if $invalid (i32.lt_u (local.get $end) (i32.const 16)))

        ;; The 16 bytes that end with the cell. Any of its own that is no digit must be a lone point.
        (local.set $bytes
          (i8x16.sub (v128.load (i32.sub (local.get $end) (i32.const 16))) (i8x16.splat (i32.const 0x30))))
        (local.set $isOwn
          (i8x16.gt_s (local.get $lanes) (i8x16.splat (i32.sub (i32.const 15) (local.get $length)))))
        (local.set $isDigit (i8x16.le_u (local.get $bytes) (i8x16.splat (i32.const 9))))
        (local.set $others (i8x16.bitmask (v128.andnot (local.get $isOwn) (local.get $isDigit))))
        (local.set $point (i32.sub (i32.const 31) (i32.clz (local.get $others))))
        (local.set $scale
          (select (i32.sub (i32.const 15) (local.get $point)) (i32.const 0) (local.get $others)))
        (local.set $isValid
          (i32.or (i32.eqz (local.get $others))
            (i32.and
              (i32.and
                (i32.eq (i32.popcnt (local.get $others)) (i32.const 1))
                (i32.ne (local.get $scale) (i32.const 0)))
              (i32.eq (i32.load8_u (i32.sub (local.get $end) (i32.add (local.get $scale) (i32.const 1))))
                (i32.const 0x2e)))))
        (br_if $invalid (i32.eqz (local.get $isValid)))
        (br_if $invalid
          (i32.and
            (i32.eq (i32.load8_u (local.get $start)) (i32.const 0x30))
            (i32.and
              (i32.gt_u (local.get $length) (i32.const 1))
              (i32.ne (i32.load8_u offset=1 (local.get $start)) (i32.const 0x2e)))))

        ;; Closes up the point, then joins the digits in twos, fours and eights.
        (local.set $bytes
          (i8x16.swizzle (v128.and (local.get $bytes) (local.get $isOwn))
            (i8x16.add (local.get $lanes) (i8x16.le_s (local.get $lanes) (i8x16.splat (local.get $point))))))
        (local.set $bytes
          (i16x8.shr_u (i16x8.mul (local.get $bytes) (i16x8.splat (i32.const 0x0a01))) (i32.const 8)))
        (local.set $bytes (i32x4.dot_i16x8_s (local.get $bytes) (i32x4.splat (i32.const 0x00010064))))
        (local.set $bytes
          (i32x4.dot_i16x8_s (i16x8.narrow_i32x4_s (local.get $bytes) (local.get $bytes))
            (i32x4.splat (i32.const 0x00012710))))
        (local.set $value
          (f64.mul
            (f64.add
              (f64.mul (f64.convert_i32_s (i32x4.extract_lane 0 (local.get $bytes))) (f64.const 1e8))
              (f64.convert_i32_s (i32x4.extract_lane 1 (local.get $bytes))))
            (f64.convert_i32_s (i32.sub (i32.const 1) (i32.shl (local.get $isNegative) (i32.const 1)))))))
      (f64.store (i32.add (global.get $digits) (i32.shl (local.get $record) (i32.const 3))) (local.get $value))
      (i32.store8 (i32.add (global.get $scales) (local.get $record)) (local.get $scale))
      (local.set $record (i32.add (local.get $record) (i32.const 1)))
      (br_if $records (i32.lt_u (local.get $record) (local.get $count)))))

  ;; For each record, writes the days since 1970 of 2024-01-31 as a double. Writes NaN unless the cell
  ;; is such a date, from the year 1 on. The 29th of February is left to the caller.
  (func (export "dates") (param $count i32) (param $column i32)
    (local $record i32) (local $cell i32) (local $start i32) (local $bytes v128)
    (local $year i32) (local $month i32) (local $day i32) (local $isEarly i32) (local $value f64)
    (loop $records
      (local.set $value (f64.const nan))
      (block $invalid
        (local.set $cell (i32.add (global.get $firstCells) (i32.shl (local.get $record) (i32.const 2))))
        (br_if $invalid
          (i32.ge_u (local.get $column)
            (i32.sub (i32.load offset=4 (local.get $cell)) (i32.load (local.get $cell)))))
        (local.set $cell
          (i32.add (global.get $spans)
            (i32.shl (i32.add (i32.load (local.get $cell)) (local.get $column)) (i32.const 3))))
        (local.set $start (i32.load (local.get $cell)))
        (br_if $invalid
          (i32.ne (i32.sub (i32.load offset=4 (local.get $cell)) (local.get $start)) (i32.const 10)))

        ;; Less "0000-00-00", each byte must be no more than that of "9999-99-99" is.
        (local.set $bytes
          (i8x16.sub (v128.load (local.get $start))
            (v128.const i8x16 48 48 48 48 45 48 48 45 48 48 0 0 0 0 0 0)))
        (br_if $invalid
          (v128.any_true
            (i8x16.sub_sat_u (local.get $bytes) (v128.const i8x16 9 9 9 9 0 9 9 0 9 9 -1 -1 -1 -1 -1 -1))))
        (local.set $bytes
          (i8x16.shuffle 0 1 2 3 5 6 8 9 0 0 0 0 0 0 0 0 (local.get $bytes) (local.get $bytes)))
        (local.set $bytes
          (i16x8.shr_u (i16x8.mul (local.get $bytes) (i16x8.splat (i32.const 0x0a01))) (i32.const 8)))
        (local.set $year
          (i32.add (i32.mul (i16x8.extract_lane_u 0 (local.get $bytes)) (i32.const 100))
            (i16x8.extract_lane_u 1 (local.get $bytes))))
        (local.set $month (i16x8.extract_lane_u 2 (local.get $bytes)))
        (local.set $day (i32.sub (i16x8.extract_lane_u 3 (local.get $bytes)) (i32.const 1)))
        (br_if $invalid (i32.eqz (local.get $year)))
        (br_if $invalid (i32.ge_u (i32.sub (local.get $month) (i32.const 1)) (i32.const 12)))
        ;; The constant holds each month's days beyond 28, in two bits.
        (br_if $invalid
          (i32.ge_u (local.get $day)
            (i32.add (i32.const 28)
              (i32.and (i32.const 3)
                (i32.shr_u (i32.const 0x3bbeecc) (i32.shl (local.get $month) (i32.const 1)))))))

        ;; Counts in years that start in March, so that the leap day comes last.
        (local.set $isEarly (i32.lt_u (local.get $month) (i32.const 3)))
        (local.set $year (i32.sub (local.get $year) (local.get $isEarly)))
        (local.set $month
          (i32.add (i32.sub (local.get $month) (i32.const 3)) (i32.mul (local.get $isEarly) (i32.const 12))))
        (local.set $day
          (i32.add (local.get $day)
            (i32.div_u (i32.add (i32.mul (local.get $month) (i32.const 153)) (i32.const 2)) (i32.const 5))))
        (local.set $day
          (i32.add (local.get $day)
            (i32.add (i32.shr_u (i32.mul (local.get $year) (i32.const 1461)) (i32.const 2))
              (i32.sub (i32.div_u (local.get $year) (i32.const 400))
                (i32.div_u (local.get $year) (i32.const 100))))))
        (local.set $value (f64.convert_i32_s (i32.sub (local.get $day) (i32.const 719468)))))
      (f64.store (i32.add (global.get $digits) (i32.shl (local.get $record) (i32.const 3))) (local.get $value))
      (local.set $record (i32.add (local.get $record) (i32.const 1)))
      (br_if $records (i32.lt_u (local.get $record) (local.get $count))))))
