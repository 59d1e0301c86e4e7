(* Huffman coding over a leftist heap, and a round trip through the code. *)
type 'a heap = Nil | Heap of int * int * 'a * 'a heap * 'a heap
type code = Symbol of int | Fork of code * code

let rank = function Nil -> 0 | Heap (r, _, _, _, _) -> r

let rec meld a b =
  match a, b with
  | Nil, h | h, Nil -> h
  | Heap (_, wa, _, _, _), Heap (_, wb, _, _, _) when wb < wa -> meld b a
  | Heap (_, w, x, l, r), _ ->
    let r = meld r b in
    if rank l >= rank r then Heap (rank r + 1, w, x, l, r) else Heap (rank l + 1, w, x, r, l)

let push weight x heap = meld (Heap (1, weight, x, Nil, Nil)) heap
let pop = function Nil -> None | Heap (_, w, x, l, r) -> Some (w, x, meld l r)

let rec build heap =
  match pop heap with
  | None -> failwith "no symbols"
  | Some (w, a, heap) ->
    match pop heap with
    | None -> a
    | Some (v, b, heap) -> build (push (w + v) (Fork (a, b)) heap)

let rec table prefix = function
  | Symbol s -> [ (s, List.rev prefix) ]
  | Fork (a, b) -> table (false :: prefix) a @ table (true :: prefix) b

let rec bits_of (symbol : int) = function
  | [] -> failwith "unknown symbol"
  | (s, bits) :: rest -> if s = symbol then bits else bits_of symbol rest

let decode tree bits =
  let rec walk at bits found =
    match at, bits with
    | Symbol s, _ -> walk tree bits (s :: found)
    | _, [] -> List.rev found
    | Fork (a, b), bit :: rest -> walk (if bit then b else a) rest found
  in
  walk tree bits []

let round_trip seed =
  let message = List.init 10_000 (fun i -> (i * i + seed) mod 61 * (i mod 7) mod 40) in
  let count s = List.fold_left (fun n x -> if x = s then n + 1 else n) 1 message in
  let tree = build (List.fold_left (fun h s -> push (count s) (Symbol s) h) Nil (List.init 40 (fun s -> s))) in
  let codes = table [] tree in
  let bits = List.fold_right (fun s rest -> bits_of s codes @ rest) message [] in
  if decode tree bits <> message then failwith "round trip";
  List.length bits

let () = List.iter (fun seed -> print_int (round_trip seed); print_char ' ') (List.init 100 succ); print_newline ()
