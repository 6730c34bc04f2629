/** A clean test in each dialect, with most of its forms. */
export const SAMPLES = {
  WMM: String.raw`WMM Sample
"A description"
Expect=wmm:allowed rmo:forbidden
{ a=0; b=-1; m[a+100]=b; 2:r9=7; }
 P1                  | P2                    ;
 I1: St a 1          | L: r1 = Ld b          ;
 Commit              | if (r1 != 1) goto L   ;
 r3 = Cas b -1 (a+8) | r2 = (r1 | 2) * r9 - 1 ;
 FenceSS             | r4 = FetchAdd a r2    ;
locations [b; 2:r4;]
filter (not (r3=5))
exists (2:r1=a /\ r2!=0 \/ m[a+100]=-2)
`,
  RISCV: String.raw`RISCV Sample
"A description"
Cycle=Rfe PodRR Fre
{ uint64_t y; int *p = &x; int t[2] = {1, -2}; 0:a0=x; 0:x6=y; 1:a0=x; 1:%q=p; }
 P0                      | P1                   ;
 li t0,-1                | L: lr.w.aq t0,0(a0)  ;
 amoadd.w.rl t2,t0,(a0)  | sc.w t1,t0,0(a0)     ;
 fence rw,w              | bnez t1,L            ;
 sd t0,0(x6)             | ld a2,0(%q)          ;
~exists (1:t0=-1 /\ not (y=0 \/ 1:a2!=x) /\ t[1]=0)
`,
  X86_64: String.raw`X86_64 Sample
"A description"
{ uint64_t x; 1:rdi=y; }
 P0                    | P1                    ;
 movq $1,(x)           | L: movl 0(%rdi),%eax  ;
 mfence                | cmpl $-1,%eax         ;
 lock; xaddl %ebx,(y)  | jne L                 ;
 sete %cl              | xchgq %rbx,x(%rip)    ;
exists (1:eax=1 /\ not (x=0 \/ 0:cl!=1))
`,
  X86: String.raw`X86 Sample
"A description"
{ x=0; P1:EBX=y; P1:ECX=0; }
 P0           | P1                       ;
 MOV [x],$1   | MOV EAX,[EBX+ECX*4]      ;
 LOCK INC [y] | CMP dword ptr [x],-1     ;
 MFENCE       | JE End                   ;
              | End: XCHG [x],EAX        ;
forall (P1:EAX=1 /\ not (x=0 \/ y!=1))
`,
  C: String.raw`C Sample
"A description"
{ [x] = 0; y = -1; int z = 2; int *p = &z; }
P0(atomic_int* x, volatile int* y) {
  int seen = (*y) + 1, tries;
  for (tries = 0; tries != 2; tries++) { if (seen || !*y) break; else seen -= 1; }
  do { tries--; } while (!atomic_compare_exchange_weak(x, &seen, -1));
  atomic_thread_fence(memory_order_release);
}
P1(atomic_int* x, int** p) {
  int* q = *p;
  while (atomic_fetch_add_explicit(x, 1, memory_order_acq_rel) < 0) *q = *q ? 1 : 2;
}
exists (0:seen=1 /\ not (z=0 \/ 1:q!=z))
`,
} as const;
