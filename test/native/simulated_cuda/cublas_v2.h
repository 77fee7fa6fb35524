// The part of cuBLAS that the library uses, declared for runtime.cpp.
#pragma once

#include "cuda_runtime_api.h"

enum cublasStatus_t { CUBLAS_STATUS_SUCCESS, CUBLAS_STATUS_ALLOC_FAILED, CUBLAS_STATUS_INVALID_VALUE };
enum cublasOperation_t { CUBLAS_OP_N, CUBLAS_OP_T, CUBLAS_OP_C };
struct cublasContext;
using cublasHandle_t = cublasContext*;
struct cuDoubleComplex {
  double x, y;
};

const char* cublasGetStatusString(cublasStatus_t status);
cublasStatus_t cublasCreate(cublasHandle_t* handle);
cublasStatus_t cublasDestroy(cublasHandle_t handle);
cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t stream);

template <class T>
using Gemm = cublasStatus_t(cublasHandle_t, cublasOperation_t, cublasOperation_t, int, int, int, const T*, const T*,
                            int, const T*, int, const T*, T*, int);
Gemm<double> cublasDgemm;
Gemm<cuDoubleComplex> cublasZgemm;
