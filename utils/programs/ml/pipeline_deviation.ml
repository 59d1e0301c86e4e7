(* Statistics of a list that stays in memory. *)
let compose f g x = f (g x)
let sum l = List.fold_left ( + ) 0 l
let length l = compose sum (List.map (fun _ -> 1)) l

let dev l =
  let s1 = sum l in
  let n = length l in
  let mean = s1 / n in
  let l1 = List.map (fun x -> x - mean) l in
  let l2 = List.map (fun x -> x * x) l1 in
  let s2 = sum l2 in
  s2 / n

let () =
  let data = List.init 20_000 (fun i -> i * 7919 mod 1009) in
  let rec rounds k total = if k = 0 then total else rounds (k - 1) (total + dev (k :: data)) in
  print_int (rounds 400 0); print_newline ()
