#lang racket
;; Resumption semantics of generators and cooperative threads. Yield hands a value to
;; the nearest For loop, Pause hands control to a round-robin scheduler, and the
;; meaning of a program is what it prints.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Expr
  Integer
  String
  {Add Expr Expr}
  {Mul Expr Expr})

(def-data Stmt
  {Print Expr}
  {Seq Stmt Stmt}
  {Range [Expr from] [Expr below]}
  {Yield Expr}
  {For [String var] [Stmt generator] [Stmt body]}
  {Pause}
  {Spawn Stmt})

(def-data Step
  {Done}
  {Printed Integer resume}
  {Yielded Integer resume}
  {Paused resume}
  {Spawned child resume})

(def-data Scope {Global} {Local String Integer Scope})
(def-data Threads {Idle} {Thread Any Threads})
(def-struct {Queue [Threads front] [Threads back]})
(def-data Output {Eof} {Line Integer Output})

(def calc #:atomic (e scope)
  (match e
    ([Integer n] n)
    ([String x]
     (match scope
       ({Global} (error "unbound variable"))
       ({Local y n outer} (if (eq? x y) n (calc x outer)))))
    ({Add a b} (+ (calc a scope) (calc b scope)))
    ({Mul a b} (* (calc a scope) (calc b scope)))))

(def finish #:name Finish #:apply wake () {Done})

(def exec (stmt scope next)
  (match stmt
    ({Print e} {Printed (calc e scope) next})
    ({Seq s1 s2} (exec s1 scope (fun #:name AfterFirst () (exec s2 scope next))))
    ({Range from below} (count-up (calc from scope) (calc below scope) next))
    ({Yield e} {Yielded (calc e scope) next})
    ({For x generator body} (consume (exec generator scope finish) x body scope next))
    ({Pause} {Paused next})
    ({Spawn child} {Spawned (fun #:name Start () (exec child scope finish)) next})))

(def count-up (i limit next)
  (if (< i limit)
      {Yielded i (fun #:name Counting () (count-up (+ i 1) limit next))}
      (next)))

;; Runs the loop body on each yield, and passes every other request outwards.
(def consume (step x body scope next)
  (let within
    (fun #:atomic #:no-defun (resume)
      (fun #:name InLoop () (consume (resume) x body scope next))))
  (match step
    ({Done} (next))
    ({Yielded n resume} (exec body {Local x n scope} (within resume)))
    ({Printed n resume} {Printed n (within resume)})
    ({Paused resume} {Paused (within resume)})
    ({Spawned child resume} {Spawned child (within resume)})))

(def enqueue #:atomic (queue thread)
  (let {Queue front back} queue)
  {Queue front {Thread thread back}})

(def reverse-onto #:atomic (threads acc)
  (match threads
    ({Idle} acc)
    ({Thread t rest} (reverse-onto rest {Thread t acc}))))

(def switch (queue)
  (match queue
    ({Queue {Idle} {Idle}} {Eof})
    ({Queue {Idle} back} (switch {Queue (reverse-onto back {Idle}) {Idle}}))
    ({Queue {Thread t front} back} (schedule (t) {Queue front back}))))

(def schedule (step queue)
  (match step
    ({Done} (switch queue))
    ({Printed n resume} {Line n (schedule (resume) queue)})
    ({Paused resume} (switch (enqueue queue resume)))
    ({Spawned child resume} (schedule (resume) (enqueue queue child)))
    ({Yielded _ _} (error "yield outside a for loop"))))

(def main ([Stmt program])
  (schedule (exec program {Global} finish) {Queue {Idle} {Idle}}))
; end interpreter

(module+ test
  (require rackunit)
  (define squares {For "i" {Range 1 4} {Yield {Mul "i" "i"}}})
  (define worker {For "i" {Range 0 2} {Seq {Print {Add {Mul "id" 10} "i"}} {Pause}}})

  (check-equal? (main {For "i" {Range 3 3} {Print "i"}}) {Eof})
  (check-equal? (main {For "s" squares {Print "s"}}) {Line 1 {Line 4 {Line 9 {Eof}}}})
  ;; generator and consumer take turns
  (check-equal? (main {For "x" {Seq {Yield 1} {Seq {Print 0} {Yield 2}}} {Print "x"}})
                {Line 1 {Line 0 {Line 2 {Eof}}}})
  ;; the parent keeps running after a spawn
  (check-equal? (main {Seq {Spawn {Print 1}} {Print 2}}) {Line 2 {Line 1 {Eof}}})
  (check-equal? (main {For "id" {Range 1 4} {Spawn worker}})
                {Line 10 {Line 20 {Line 30 {Line 11 {Line 21 {Line 31 {Eof}}}}}}})
  ;; a pause inside a generator suspends the whole thread
  (check-equal? (main {Seq {Spawn {Print 7}}
                           {For "x" {Seq {Yield 1} {Seq {Pause} {Yield 2}}} {Print "x"}}})
                {Line 1 {Line 7 {Line 2 {Eof}}}})
  ;; a new thread does not inherit the loops around its spawn
  (check-exn #rx"yield outside a for loop"
             (lambda () (main {For "x" {Spawn {Yield 1}} {Print "x"}})))
  (check-exn #rx"unbound variable" (lambda () (main worker))))
