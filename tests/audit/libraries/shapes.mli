(** Every form of signature that an audit reads. *)

module type SIZED = sig
  type ('a, 'measure) container
  type ('wrapped, 'a) wrap

  (** The number of items. O(1). *)
  val size : (('a, _) container -> int, 'a) wrap
  (** Adds an item. O(1) worst case. *)
  val add : (('a, 'm) container -> item:'a -> ('a, 'm) container, 'a) wrap
end

type 'a pile
type 'a t = 'a pile

include SIZED with type ('w, 'a) wrap = 'w and type ('a, 'm) container := 'a t
include Elsewhere.PRINTABLE with type 'a printable = 'a t

val create : ?capacity:int -> unit -> 'a t

val cut : int -> 'a t -> ('a t * 'a t) option
(** The first so many items, and the others. Linear time. *)

module Infix : sig
  val ( +: ) : 'a -> 'a t -> 'a t (* constant time *)
end

include module type of Infix

val max : ?default:'a -> 'a t -> 'a
(** O(n).
    @raise Not_found if there is no item. *)

val double : 'a t -> 'a t
(** O(1). *)

val sum : int t -> int
(** O(1). *)

val map : ('a -> 'b) -> 'a t -> 'b t
val old_add : 'a -> 'a t -> 'a t [@@deprecated "use add"]

(**/**)

val check : 'a t -> bool
(** O(1). *)
