# The paper's experiments on the libraries that it used, in place of our compiled versions of them.
# It is tens of times slower: make figure-4 ARGS="--configfile config/libraries.yaml"
format: 1
name: libraries
edges: cam-pygam

methods:
  losam: &parts
    params: { regressor: scikit-learn, independence_test: causal-learn, mutual_information: npeet }
  losam-printed: *parts
  direct-lingam: &lingam { params: { backend: lingam } }
  resit: *lingam
  nhts: &libraries { params: { backend: libraries } }
  cam: *libraries
  score: *libraries
  nogam: *libraries
