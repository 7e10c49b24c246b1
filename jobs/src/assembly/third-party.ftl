Edgewise's jar holds these libraries, each under its own licence. The licence and notice files that
they ship are in third-party/, beside this file.

<#list dependencyMap as entry>
<#assign library = entry.getKey()/>
${library.groupId}:${library.artifactId}:${library.version}<#if library.url??>  ${library.url}</#if>
<#list library.licenses as licence>
    ${licence.name}<#if licence.url??>  ${licence.url}</#if>
</#list>
</#list>

ai.djl.pytorch:pytorch-native-cpu is PyTorch's libtorch, under the BSD 3-Clause licence, with the
libraries that PyTorch bundles: https://github.com/pytorch/pytorch/blob/v2.7.1/LICENSE and NOTICE.
