;; Finds the cells of CSV that keeps to RFC 4180, 64 bytes at a time. Each kind of mark becomes a mask
;; with a bit a byte, and a running parity of the quotes tells which bytes are inside quotes.
(module
  ;; The block lies at address 0, followed by 64 zeros. The arrays are those of `Positions`.
  (import "host" "memory" (memory 1))
  (import "host" "spans" (global $spans i32))
  (import "host" "flags" (global $flags i32))
  (import "host" "firstCells" (global $firstCells i32))
  (import "host" "extents" (global $extents i32))

  ;; Returns the number of records or, if a quote is out of place, -1; then the bytes that they take;
  ;; then whether any quote is doubled. With no quoting, $quote is -1.
  (func (export "scan") (param $length i32) (param $separator i32) (param $quote i32)
    (result i32 i32 i32)
    (local $base i32) (local $lane i32) (local $bytes v128)
    (local $separatorLanes v128) (local $quoteLanes v128) (local $quoting i64)
    (local $quotes i64) (local $lineEnds i64) (local $marks i64) (local $inside i64)
    (local $closing i64) (local $afterMark i64) (local $afterClosing i64)
    (local $misplaced i64) (local $doubled i64)
    (local $at i32) (local $start i32) (local $isQuoted i32) (local $cell i32)
    (local $record i32) (local $recordStart i32)

    (local.set $separatorLanes (i8x16.splat (local.get $separator)))
    (local.set $quoteLanes (i8x16.splat (local.get $quote)))
    (local.set $quoting
      (select (i64.const -1) (i64.const 0) (i32.ge_s (local.get $quote) (i32.const 0))))
    (local.set $afterMark (i64.const 1))

    (loop $chunk
      ;; The masks are filled 16 bits at a time, from the top.
      (local.set $quotes (i64.const 0))
      (local.set $lineEnds (i64.const 0))
      (local.set $marks (i64.const 0))
      (local.set $lane (i32.const 64))
      (loop $quarter
        (local.set $lane (i32.sub (local.get $lane) (i32.const 16)))
        (local.set $bytes (v128.load (i32.add (local.get $base) (local.get $lane))))
        (local.set $quotes
          (i64.or (i64.shl (local.get $quotes) (i64.const 16))
            (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $bytes) (local.get $quoteLanes))))))
        (local.set $marks
          (i64.or (i64.shl (local.get $marks) (i64.const 16))
            (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $bytes) (local.get $separatorLanes))))))
        (local.set $lineEnds
          (i64.or (i64.shl (local.get $lineEnds) (i64.const 16))
            (i64.extend_i32_u (i8x16.bitmask
              (v128.or
                (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0x0a)))
                (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0x0d))))))))
        (br_if $quarter (local.get $lane)))
      (local.set $quotes (i64.and (local.get $quotes) (local.get $quoting)))
      (local.set $marks (i64.or (i64.or (local.get $marks) (local.get $lineEnds)) (local.get $quotes)))

      ;; Set from each opening quote up to its closing one. The last chunk's top bit carries over.
      (local.set $inside (i64.xor (local.get $quotes) (i64.shr_u (local.get $inside) (i64.const 63))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 1))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 2))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 4))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 8))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 16))))
      (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 32))))

      ;; A mark must come before each opening quote, and after each closing one.
      (local.set $closing (i64.and (local.get $quotes) (i64.xor (local.get $inside) (i64.const -1))))
      (local.set $afterMark (i64.or (local.get $afterMark) (i64.shl (local.get $marks) (i64.const 1))))
      (local.set $afterClosing
        (i64.or (local.get $afterClosing) (i64.shl (local.get $closing) (i64.const 1))))
      (local.set $misplaced
        (i64.or (local.get $misplaced)
          (i64.or
            (i64.and (i64.and (local.get $quotes) (local.get $inside))
              (i64.xor (local.get $afterMark) (i64.const -1)))
            (i64.and (local.get $afterClosing) (i64.xor (local.get $marks) (i64.const -1))))))
      (local.set $doubled
        (i64.or (local.get $doubled) (i64.and (local.get $afterClosing) (local.get $quotes))))
      (local.set $afterMark (i64.shr_u (local.get $marks) (i64.const 63)))
      (local.set $afterClosing (i64.shr_u (local.get $closing) (i64.const 63)))

      ;; Each separator or line break outside quotes ends a cell.
      (local.set $marks
        (i64.and (local.get $marks)
          (i64.xor (i64.or (local.get $inside) (local.get $quotes)) (i64.const -1))))
      (block $done
        (loop $cells
          (br_if $done (i64.eqz (local.get $marks)))
          (local.set $lane (i32.wrap_i64 (i64.ctz (local.get $marks))))
          (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
          (local.set $at (i32.add (local.get $base) (local.get $lane)))
          (local.set $isQuoted (i32.eq (i32.load8_u (local.get $start)) (local.get $quote)))
          (i32.store (i32.add (global.get $spans) (i32.shl (local.get $cell) (i32.const 3)))
            (i32.add (local.get $start) (local.get $isQuoted)))
          (i32.store offset=4 (i32.add (global.get $spans) (i32.shl (local.get $cell) (i32.const 3)))
            (i32.sub (local.get $at) (local.get $isQuoted)))
          (i32.store8 (i32.add (global.get $flags) (local.get $cell)) (local.get $isQuoted))
          (local.set $cell (i32.add (local.get $cell) (i32.const 1)))
          (local.set $start (i32.add (local.get $at) (i32.const 1)))
          (br_if $cells
            (i64.eqz (i64.and (i64.const 1)
              (i64.shr_u (local.get $lineEnds) (i64.extend_i32_u (local.get $lane))))))

          ;; An empty line, or the LF of a CRLF, makes no record.
          (if (i32.eq (local.get $at) (local.get $recordStart))
            (then (local.set $cell (i32.sub (local.get $cell) (i32.const 1))))
            (else
              (i32.store (i32.add (global.get $extents) (i32.shl (local.get $record) (i32.const 3)))
                (local.get $recordStart))
              (i32.store offset=4
                (i32.add (global.get $extents) (i32.shl (local.get $record) (i32.const 3)))
                (local.get $at))
              (local.set $record (i32.add (local.get $record) (i32.const 1)))
              (i32.store (i32.add (global.get $firstCells) (i32.shl (local.get $record) (i32.const 2)))
                (local.get $cell))))
          (local.set $recordStart (local.get $start))
          (br $cells)))

      (local.set $base (i32.add (local.get $base) (i32.const 64)))
      (br_if $chunk (i32.lt_u (local.get $base) (local.get $length))))

    (select (local.get $record) (i32.const -1) (i64.eqz (local.get $misplaced)))
    (local.get $recordStart)
    (i64.ne (local.get $doubled) (i64.const 0))))
