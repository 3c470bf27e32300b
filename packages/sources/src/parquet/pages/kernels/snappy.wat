;; Snappy's block format, decompressed in place of a library's, which copies its input and output and
;; moves a byte at a time. It reads and writes up to 16 bytes past either end.
(module
  (import "arena" "memory" (memory 1))

  ;; Copies `length` bytes that may overlap their target, as a repeating pattern does.
  (func $repeat (param $from i32) (param $to i32) (param $length i32)
    (local $end i32)
    (local.set $end (i32.add (local.get $to) (local.get $length)))
    ;; Each turn is right for as many bytes as lie between the two, which doubles until it is 16.
    (loop $copy
      (v128.store (local.get $to) (v128.load (local.get $from)))
      (if (i32.lt_u (i32.sub (local.get $to) (local.get $from)) (i32.const 16))
        (then (local.set $to (i32.sub (i32.shl (local.get $to) (i32.const 1)) (local.get $from))))
        (else
          (local.set $from (i32.add (local.get $from) (i32.const 16)))
          (local.set $to (i32.add (local.get $to) (i32.const 16)))))
      (br_if $copy (i32.lt_u (local.get $to) (local.get $end)))))

  ;; `from` is just past the block's stated size. Returns whether the input filled the output exactly.
  (func (export "decompress")
    (param $from i32) (param $fromEnd i32) (param $to i32) (param $toEnd i32) (result i32)
    (local $start i32) (local $tag i32) (local $kind i32) (local $next i32)
    (local $length i32) (local $offset i32) (local $extra i32)
    (local.set $start (local.get $to))
    (block $damaged
      (loop $element
        (if (i32.ge_u (local.get $from) (local.get $fromEnd))
          (then
            (return
              (i32.and
                (i32.eq (local.get $from) (local.get $fromEnd))
                (i32.eq (local.get $to) (local.get $toEnd))))))
        (local.set $tag (i32.load8_u (local.get $from)))
        (local.set $next (i32.load offset=1 (local.get $from)))
        (local.set $kind (i32.and (local.get $tag) (i32.const 3)))
        (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))

        ;; A literal. Past 60, the tag says in how many more bytes its length is.
        (if (i32.eqz (local.get $kind))
          (then
            (local.set $from (i32.add (local.get $from) (i32.const 1)))
            (if (i32.le_u (local.get $length) (i32.const 16))
              (then
                (br_if $damaged (i32.gt_u (local.get $length) (i32.sub (local.get $toEnd) (local.get $to))))
                (v128.store (local.get $to) (v128.load (local.get $from))))
              (else
                (if (i32.gt_u (local.get $length) (i32.const 60))
                  (then
                    (local.set $extra (i32.sub (local.get $length) (i32.const 60)))
                    (local.set $from (i32.add (local.get $from) (local.get $extra)))
                    (local.set $length
                      (i32.add (i32.const 1)
                        (i32.and (local.get $next)
                          (i32.shr_u (i32.const -1) (i32.mul (local.get $extra) (i32.const -8))))))))
                (br_if $damaged (i32.gt_u (local.get $length) (i32.sub (local.get $toEnd) (local.get $to))))
                (br_if $damaged (i32.gt_u (i32.add (local.get $from) (local.get $length)) (local.get $fromEnd)))
                (memory.copy (local.get $to) (local.get $from) (local.get $length))))
            (local.set $from (i32.add (local.get $from) (local.get $length)))
            (local.set $to (i32.add (local.get $to) (local.get $length)))
            (br $element)))

        ;; A copy of earlier output, with an offset of 11, 16 or 32 bits.
        (local.set $offset
          (select
            (i32.or
              (i32.and (local.get $next) (i32.const 0xff))
              (i32.shl (i32.and (local.get $tag) (i32.const 0xe0)) (i32.const 3)))
            (i32.and (local.get $next) (i32.const 0xffff))
            (i32.eq (local.get $kind) (i32.const 1))))
        (local.set $length
          (select
            (i32.add (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 7)) (i32.const 4))
            (local.get $length)
            (i32.eq (local.get $kind) (i32.const 1))))
        (local.set $from (i32.add (i32.add (local.get $from) (local.get $kind)) (i32.const 1)))
        (if (i32.eq (local.get $kind) (i32.const 3))
          (then
            (local.set $offset (local.get $next))
            (local.set $from (i32.add (local.get $from) (i32.const 1)))))
        (br_if $damaged
          (i32.ge_u (i32.sub (local.get $offset) (i32.const 1)) (i32.sub (local.get $to) (local.get $start))))
        (br_if $damaged (i32.gt_u (local.get $length) (i32.sub (local.get $toEnd) (local.get $to))))
        (if (i32.and (i32.le_u (local.get $length) (i32.const 16)) (i32.le_u (local.get $length) (local.get $offset)))
          (then (v128.store (local.get $to) (v128.load (i32.sub (local.get $to) (local.get $offset)))))
          (else (call $repeat (i32.sub (local.get $to) (local.get $offset)) (local.get $to) (local.get $length))))
        (local.set $to (i32.add (local.get $to) (local.get $length)))
        (br $element)))
    (i32.const 0)))
